package org.hashdrop.drop;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.FileNames;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.RawNames;

/**
 * Which files and folders are looked at. A pattern with a slash is matched against the whole path,
 * any other against the last segment. Case does not count.
 */
final class Selection {
  private static final Pattern TOKEN = Pattern.compile("(?s)\\*\\*/|\\*\\*|.");

  private final Predicate<String> included;
  private final Predicate<String> excluded;
  private final String doneSuffix;
  private final Set<String> offLimits;

  /** {@code offLimits} holds paths that no setting can bring in. */
  Selection(DropSettings settings, Set<String> offLimits) {
    included =
        settings.include().stream().allMatch(String::isBlank)
            ? path -> true
            : anyOf(settings.include());
    excluded = anyOf(settings.exclude()).or(anyOf(settings.alsoExclude()));
    doneSuffix = settings.doneSuffix();
    this.offLimits = offLimits;
  }

  /** Those of some well-known names, which the default patterns leave alone, that these do not. */
  List<String> unguarded() {
    return Stream.of(".ssh", "a.part", "@eaDir", "$RECYCLE.BIN").filter(excluded.negate()).toList();
  }

  boolean entersDirectory(String path) {
    return !Layout.isOurs(path) && !offLimits.contains(path) && !excluded.test(text(path));
  }

  boolean takesFile(String path) {
    return entersDirectory(path) && markedBy(path).isEmpty() && included.test(text(path));
  }

  /** The marker that must exist before this file is taken. */
  Optional<String> markerOf(String path) {
    return doneSuffix.isEmpty() ? Optional.empty() : Optional.of(path + doneSuffix);
  }

  /** The file that {@code path} is the marker of. */
  Optional<String> markedBy(String path) {
    return doneSuffix.isEmpty() || !path.endsWith(doneSuffix)
        ? Optional.empty()
        : Optional.of(path.substring(0, path.length() - doneSuffix.length()));
  }

  private static String text(String path) {
    return FileNames.normalize(RawNames.readable(path));
  }

  /** A PathMatcher would need a Path, which the C locale cannot make of most names. */
  private static Predicate<String> anyOf(List<String> globs) {
    Map<Boolean, List<String>> bySlash =
        globs.stream()
            .map(glob -> FileNames.normalize(glob.strip()).replaceFirst("/$", ""))
            .collect(Collectors.partitioningBy(glob -> glob.contains("/")));
    Predicate<String> paths = compile(requireNonNull(bySlash.get(true)));
    Predicate<String> names = compile(requireNonNull(bySlash.get(false)));
    return path -> names.test(Folder.lastSegment(path)) || paths.test(path);
  }

  private static Predicate<String> compile(List<String> globs) {
    return Pattern.compile(
            globs.stream().map(Selection::toRegex).collect(Collectors.joining("|")),
            Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE | Pattern.DOTALL)
        .asMatchPredicate();
  }

  private static String toRegex(String glob) {
    return TOKEN
        .matcher(glob.replaceFirst("^/", ""))
        .results()
        .map(
            token ->
                switch (token.group()) {
                  case "**/" -> "(?:.*/)?";
                  case "**" -> ".*";
                  case "*" -> "[^/]*";
                  case "?" -> "[^/]";
                  default -> Pattern.quote(token.group());
                })
        .collect(Collectors.joining());
  }
}
