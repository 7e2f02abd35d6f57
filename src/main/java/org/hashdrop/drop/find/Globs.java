package org.hashdrop.drop.find;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.FileNames;
import org.hashdrop.drop.folder.Folder;

/**
 * Matches glob patterns, ignoring case. A pattern with a slash is matched against the whole path,
 * and any other against the last segment. PathMatcher is not used because it needs a Path, and in
 * the C locale Java cannot create a Path for a non-ASCII name.
 */
final class Globs {
  private static final Pattern TOKEN = Pattern.compile("(?s)\\*\\*/|\\*\\*|\\[[!^]?]?[^]/]*]|.");

  private Globs() {}

  static Predicate<String> anyOf(List<String> globs) {
    Map<Boolean, List<String>> bySlash =
        globs.stream()
            .flatMap(glob -> alternatives(FileNames.normalize(glob.strip())))
            .map(glob -> glob.replaceFirst("/$", ""))
            .collect(Collectors.partitioningBy(glob -> glob.contains("/")));
    Predicate<String> paths = compile(requireNonNull(bySlash.get(true)));
    Predicate<String> names = compile(requireNonNull(bySlash.get(false)));
    return path -> names.test(Folder.lastSegment(path)) || paths.test(path);
  }

  /**
   * Expands the braces, innermost first. The unexpanded pattern is kept too, since names can
   * contain braces.
   */
  private static Stream<String> alternatives(String glob) {
    Matcher group = Pattern.compile("\\{([^{}]*)}").matcher(glob);
    if (!group.find()) {
      return Stream.of(glob);
    }
    return Stream.concat(
            Stream.of(glob),
            Stream.of(group.group(1).split(",", -1))
                .flatMap(
                    choice ->
                        alternatives(
                            glob.substring(0, group.start())
                                + choice.strip()
                                + glob.substring(group.end()))))
        .distinct();
  }

  private static Predicate<String> compile(List<String> globs) {
    return Pattern.compile(
            globs.stream().map(Globs::toRegex).collect(Collectors.joining("|")),
            Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE | Pattern.DOTALL)
        .asMatchPredicate();
  }

  private static String toRegex(String glob) {
    return TOKEN
        .matcher(glob.replaceFirst("^\\.?/", ""))
        .results()
        .map(MatchResult::group)
        .map(
            token ->
                switch (token) {
                  case "**/" -> "(?:.*/)?";
                  case "**" -> ".*";
                  case "*" -> "[^/]*";
                  case "?" -> "[^/]";
                  default -> token.length() > 2 ? oneOf(token) : Pattern.quote(token);
                })
        .collect(Collectors.joining());
  }

  /**
   * Translates a character class such as [0-9] or [!~]. The result also matches the literal text,
   * since names can contain brackets.
   */
  private static String oneOf(String token) {
    boolean negated = token.length() > 3 && "!^".indexOf(token.charAt(1)) >= 0;
    int[] members = token.substring(negated ? 2 : 1, token.length() - 1).codePoints().toArray();
    StringBuilder regex = new StringBuilder(negated ? "[^/" : "[");
    for (int i = 0; i < members.length; i++) {
      boolean range =
          members[i] == '-' && i > 0 && i + 1 < members.length && members[i - 1] <= members[i + 1];
      regex.append(range ? "-" : "\\x{%x}".formatted(members[i]));
    }
    return "(?:" + regex + "]|" + Pattern.quote(token) + ")";
  }
}
