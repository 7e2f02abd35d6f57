package org.hashdrop.settings;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.env.Environment;

/** A setting's value as the user typed it. Surprising changes and doubtful values are logged. */
final class TypedValue {
  private static final Logger log = LoggerFactory.getLogger(TypedValue.class);

  private static final Pattern SECRET =
      Pattern.compile(".*(password|passphrase|secret|secret-key|access-key|tokens|signing-keys)");
  private static final Pattern PATH = Pattern.compile(".*(dir|-file|known-hosts|folder)");
  private static final Pattern PLACE = Pattern.compile(PATH + "|.*(remotes|-url)");
  private static final Pattern PATTERNS = Pattern.compile(".*(include|exclude|markers)");

  private static final Pattern EDGES =
      Pattern.compile("^[\\s\\p{Z}\\u200B\\uFEFF]+|[\\s\\p{Z}\\u200B\\uFEFF]+$");
  private static final Pattern QUOTED =
      Pattern.compile("\"[^\"]*\"|'[^']*'|“[^“”]*”|„[^„“]*“|‘[^‘’]*’");
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{[\\w.-]+(:.*)?}");
  private static final Pattern FLOW_LIST = Pattern.compile("\\[(.*(, |[\"']).*|)]");

  private final String given;
  private final String name;
  private final boolean secret;
  private final String text;

  /**
   * {@code given} is the setting's name as it was typed. Messages use it, and never show a secret.
   */
  TypedValue(String given, String name, String typed, boolean fromFile, Environment environment) {
    this.given = given;
    this.name = name;
    this.secret = isSecret(name);
    this.text =
        secret
            ? resolveSecret(typed, fromFile, environment)
            : environment.resolvePlaceholders(typed);
  }

  static boolean isSecret(String name) {
    return SECRET.matcher(name).matches();
  }

  /**
   * A generated password may contain "${". So a placeholder inside a longer secret is resolved only
   * in a file, where there is a reason to combine it with other text.
   */
  private String resolveSecret(String typed, boolean fromFile, Environment environment) {
    boolean isPlaceholder = PLACEHOLDER.matcher(typed.strip()).matches();
    String resolved = isPlaceholder || fromFile ? environment.resolvePlaceholders(typed) : typed;
    if (!isPlaceholder && !resolved.equals(typed)) {
      log.warn(
          "{} contains ${...}, which was filled in. To keep it as literal text, give the setting as an environment variable.",
          given);
    }
    return resolved;
  }

  /**
   * Rejects an unresolved placeholder. As literal text it would be a token that anyone can guess,
   * or would create an oddly named folder.
   */
  private String withNoUnsetVariable(String value) {
    Matcher variable = PLACEHOLDER.matcher(value.strip());
    boolean unset =
        secret
            ? variable.matches()
            : PLACE.matcher(name).matches() && variable.find() && !new File(value).exists();
    SetupException.require(!unset, given + " refers to a variable that is not set.");
    return value;
  }

  String as(String type) {
    if (type.endsWith("DataSize")) {
      return Quantities.size(asText());
    }
    return type.endsWith("Duration") || type.equals(Keep.class.getName()) ? time() : asText();
  }

  private String time() {
    String time = asText();
    SetupException.require(
        !name.matches(".*keep(-done)?")
            || !time.matches("(?i)(?!0+$)[\\d.]+\\h*(m|mo|months?|y|years?)?"),
        given
            + " needs a unit such as days, as in 90d."
            + (time.matches("[\\d.]+")
                ? ""
                : " Months and years are not supported, and m alone could mean minutes or months."));
    if (time.matches("\\+?0*[1-9]\\d*")) {
      SetupException.require(
          !time.matches("\\+?0*\\d{1,3}"),
          "%s has no unit; write %ss for seconds, or %2$sms.".formatted(given, time));
      log.warn("{} has no unit, so it is {} milliseconds.", given, time);
    }
    return Quantities.time(time);
  }

  String asText() {
    if (secret) {
      warnOfEdges();
      return withNoUnsetVariable(keepsEdges() ? text : bare(text));
    }
    String clean = withNoUnsetVariable(clean(text));
    if (clean.matches("(?s).*\\s#\\s.*")) {
      log.warn(
          "{} contains \" # \", which is part of its value. A comment needs a line of its own.",
          given);
    }
    return PATH.matcher(name).matches() ? path(clean) : clean;
  }

  /**
   * Prefers a path that exists exactly as typed, since an earlier release may have created that
   * oddly named folder and stored files in it.
   */
  private String path(String clean) {
    String meant =
        clean.matches("(?s)~(/.*)?") ? System.getProperty("user.home") + clean.substring(1) : clean;
    if (!meant.equals(text) && !text.isEmpty() && new File(text).exists()) {
      log.warn(
          "{} is read as {}, which exists, and not as {}.",
          given,
          Json.quote(text),
          Json.quote(meant));
      return text;
    }
    return meant;
  }

  List<String> asList() {
    if (secret) {
      warnOfEdges();
      return Stream.of(text.split(",", -1))
          .map(item -> withNoUnsetVariable(bare(item)))
          .filter(item -> !item.isEmpty())
          .toList();
    }
    String whole = withNoUnsetVariable(clean(text));
    Matcher flow = FLOW_LIST.matcher(whole);
    String items = flow.matches() ? flow.group(1) : whole;
    return (PATTERNS.matcher(name).matches()
            ? splitOutsideBraces(items)
            : List.of(items.split(",", -1)))
        .stream().map(TypedValue::clean).filter(item -> !item.isEmpty()).toList();
  }

  private static List<String> splitOutsideBraces(String text) {
    List<String> items = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char each = text.charAt(i);
      depth += each == '{' && text.indexOf('}', i) > 0 ? 1 : 0;
      depth -= each == '}' && depth > 0 ? 1 : 0;
      if (each == ',' && depth == 0) {
        items.add(text.substring(start, i));
        start = i + 1;
      }
    }
    items.add(text.substring(start));
    return items;
  }

  private void warnOfEdges() {
    String bare = bare(text);
    if (!bare.equals(text)) {
      log.warn(
          "{} begins or ends with white space, which is {}.",
          given,
          keepsEdges() ? "taken as part of it" : "left out");
    }
    if (QUOTED.matcher(bare).matches()) {
      log.warn("{} is in quotes, which are taken as part of it.", given);
    }
  }

  private boolean keepsEdges() {
    return name.matches(".*(password|passphrase|secret)");
  }

  private static String bare(String typed) {
    return EDGES.matcher(typed).replaceAll("");
  }

  private static String clean(String typed) {
    String bare = bare(typed);
    return QUOTED.matcher(bare).matches() ? bare.substring(1, bare.length() - 1).strip() : bare;
  }
}
