package org.hashdrop.settings;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import tools.jackson.databind.JsonNode;

/** Knows every setting and its accepted spellings, from the metadata generated for IDEs. */
final class SettingCatalog {

  private static final int MOST_TYPOS = 3;
  private static final Pattern INDEX = Pattern.compile("(?:\\[(\\d{1,6})]|_(\\d{1,6})_?)$");

  /** Maps each setting of an inbox to a service-wide setting that has the same type. */
  private static final Map<String, String> OWN_OF_INBOX =
      Map.ofEntries(
          Map.entry("prefix", "upload.auth.scope-prefix"),
          Map.entry("write-tokens", "upload.auth.write-tokens"),
          Map.entry("read-tokens", "upload.auth.read-tokens"),
          Map.entry("admin-tokens", "upload.auth.admin-tokens"),
          Map.entry("ssh-keys", "upload.auth.write-tokens"),
          Map.entry("max-size", "upload.max-size"),
          Map.entry("allowed-types", "upload.allowed-types"),
          Map.entry("folder", "upload.drop.dir"),
          Map.entry("expect", "upload.auth.scope-prefix"),
          Map.entry("expect-zone", "upload.auth.scope-prefix"),
          Map.entry("keep", "upload.keep"),
          Map.entry("quota", "upload.max-size"));

  private static final Map<String, String> OWN_OF_RECEIVER =
      Map.of(
          "uri", "upload.events.uri",
          "secret", "upload.events.secret",
          "inboxes", "upload.events.fields",
          "types", "upload.events.fields");

  private static final Pattern SHARED_WITH_INBOXES =
      Pattern.compile("upload\\.(drop\\.(?!dir$|remotes$).+|check\\..+)");

  /**
   * The setting that a name given by the user refers to.
   *
   * @param name for a setting of an inbox or a receiver, what follows its id; empty for the bare id
   * @param index its position in a list, or -1 for a whole value
   */
  record Match(@Nullable Owner owner, String name, String type, int index) {}

  record Owner(SettingFamily family, String id) {}

  private final Map<String, String> general = new HashMap<>();
  private final Map<String, String> ofInboxes = new HashMap<>();
  private final Map<String, String> ofReceivers = new HashMap<>();

  SettingCatalog() {
    try {
      // When Hashdrop is used as a library, the class path has many such metadata files.
      for (URL metadata :
          Collections.list(
              SettingCatalog.class
                  .getClassLoader()
                  .getResources("META-INF/spring-configuration-metadata.json"))) {
        read(metadata);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    OWN_OF_INBOX.forEach((name, twin) -> ofInboxes.put(name, requireNonNull(general.get(twin))));
    OWN_OF_RECEIVER.forEach(
        (name, twin) -> ofReceivers.put(name, requireNonNull(general.get(twin))));
    general.forEach(
        (name, type) -> {
          Matcher shared = SHARED_WITH_INBOXES.matcher(name);
          if (shared.matches()) {
            ofInboxes.put(shared.group(1), type);
          }
        });
  }

  private void read(URL metadata) throws IOException {
    try (InputStream json = metadata.openStream()) {
      for (JsonNode setting : Json.read(json.readAllBytes(), JsonNode.class).path("properties")) {
        if (setting.path("sourceType").asString("").startsWith("org.hashdrop.")) {
          general.put(setting.get("name").asString(), setting.get("type").asString());
        }
      }
    }
  }

  /**
   * True for a group name such as {@code upload.drop}, which YAML reports if the group is empty.
   */
  boolean isGroup(String given) {
    for (SettingFamily family : SettingFamily.values()) {
      Matcher member = family.member(given);
      if (member.matches()) {
        return settingsOf(family).keySet().stream()
            .anyMatch(name -> name.startsWith(member.group(2) + "."));
      }
    }
    return Stream.concat(
            general.keySet().stream(), Stream.of(SettingFamily.values()).map(SettingFamily::prefix))
        .anyMatch(name -> name.startsWith(given + "."));
  }

  private Map<String, String> settingsOf(SettingFamily family) {
    return family == SettingFamily.INBOXES ? ofInboxes : ofReceivers;
  }

  /**
   * Finds a setting by name, and throws if the name is misspelled. The result is empty for an
   * environment variable that may belong to another program.
   */
  Optional<Match> find(String given, boolean fromEnvironment) {
    Matcher suffix = INDEX.matcher(given);
    int index =
        suffix.find() ? Integer.parseInt(requireNonNullElse(suffix.group(1), suffix.group(2))) : -1;
    String name = suffix.replaceFirst("");
    for (SettingFamily family : SettingFamily.values()) {
      String variable = SettingsLayer.variable(family.prefix());
      if (fromEnvironment && name.toUpperCase(Locale.ROOT).startsWith(variable)) {
        return Optional.of(findVariable(family, given, name.substring(variable.length()), index));
      }
      Matcher member = family.member(name);
      if (member.matches()) {
        return Optional.of(
            findSetting(new Owner(family, member.group(1)), given, member.group(2), index));
      }
    }
    String nearest = nearest(name, general);
    if (binds(name, nearest, fromEnvironment)) {
      return Optional.of(new Match(null, nearest, requireNonNull(general.get(nearest)), index));
    }
    // Any short word is within three typos of "keep", and may be another program's variable.
    if (typos(name, nearest) <= (nearest.equals("upload.keep") ? 1 : MOST_TYPOS)) {
      throw misspelt(given, fromEnvironment ? SettingsLayer.variable(nearest) : nearest);
    }
    if (!fromEnvironment) {
      throw unknown(given);
    }
    return Optional.empty();
  }

  private Match findSetting(Owner owner, String given, @Nullable String name, int index) {
    if (name == null) {
      return new Match(owner, "", "", index);
    }
    Map<String, String> known = settingsOf(owner.family());
    String nearest = nearest(name, known);
    if (!binds(name, nearest, false)) {
      throw typos(name, nearest) <= MOST_TYPOS
          ? misspelt(given, owner.family().prefix() + owner.id() + "." + nearest)
          : unknown(given);
    }
    return new Match(owner, nearest, requireNonNull(known.get(nearest)), index);
  }

  /** An id may contain underscores, so this picks the shortest id that a setting's name follows. */
  private Match findVariable(SettingFamily family, String given, String idAndName, int index) {
    Map<String, String> known = settingsOf(family);
    SetupException mistake = unknown(given);
    int fewestTypos = MOST_TYPOS + 1;
    for (int at = idAndName.indexOf('_', 1); at > 0; at = idAndName.indexOf('_', at + 1)) {
      String id = idAndName.substring(0, at).toLowerCase(Locale.ROOT).replace('_', '-');
      String name = idAndName.substring(at + 1);
      String nearest = nearest(name, known);
      if (binds(name, nearest, true)) {
        return new Match(new Owner(family, id), nearest, requireNonNull(known.get(nearest)), index);
      }
      if (typos(name, nearest) < fewestTypos) {
        fewestTypos = typos(name, nearest);
        mistake = misspelt(given, family.variable(id + "." + nearest));
      }
    }
    throw mistake;
  }

  private static SetupException misspelt(String given, String meant) {
    return new SetupException("There is no setting " + given + "; did you mean " + meant + "?");
  }

  private static SetupException unknown(String given) {
    return new SetupException("There is no setting " + given + "; see docs/reference/settings.md.");
  }

  /** Spring is loose about case and dashes, but not about where the dots are. */
  private static boolean binds(String given, String setting, boolean fromEnvironment) {
    return ConfigurationPropertyName.adapt(given, '.').equals(ConfigurationPropertyName.of(setting))
        || (fromEnvironment
            && Stream.of(setting, setting.replace("-", ""))
                .map(SettingsLayer::variable)
                .anyMatch(given::equalsIgnoreCase));
  }

  private static String nearest(String given, Map<String, String> known) {
    String wanted = letters(given);
    return known.keySet().stream()
        .filter(each -> letters(each).equals(wanted))
        .findFirst()
        .orElseGet(
            () ->
                Collections.min(
                    known.keySet(), Comparator.comparingInt(each -> typos(given, each))));
  }

  static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replace(".", "").replace("_", "").replace("-", "");
  }

  /** Levenshtein's distance. */
  private static int typos(String given, String known) {
    String from = letters(given);
    String to = letters(known);
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < to.length(); j++) {
        int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, Math.min(row[j], diagonal) + 1);
      }
    }
    return row[to.length()];
  }
}
