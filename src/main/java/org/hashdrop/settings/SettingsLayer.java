package org.hashdrop.settings;

import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.SettingCatalog.Match;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Reads every {@code upload.*} setting from files, environment variables and flags. The results go
 * under their canonical names into a property source that overrides Spring's own.
 */
@Internal
public final class SettingsLayer {
  private static final Logger log = LoggerFactory.getLogger(SettingsLayer.class);
  private static final String SOURCE = "settings as read";

  private final ConfigurableEnvironment environment;
  private final boolean amongOthers;
  private final SettingCatalog catalog = new SettingCatalog();

  /** Values are parsed lazily, so a mistake in a value that is overridden does no harm. */
  private final Map<String, Supplier<Object>> values = new TreeMap<>();

  private final Map<String, String> ids = new HashMap<>();

  private SettingsLayer(ConfigurableEnvironment environment, boolean amongOthers) {
    this.amongOthers = amongOthers;
    this.environment = environment;
  }

  /** Throws a {@link SetupException} for a name or value that is clearly a mistake. */
  public static void install(ConfigurableEnvironment environment) {
    KubernetesVariables.hidePorts(environment);
    environment.getPropertySources().addFirst(readAll(environment, false));
  }

  /**
   * Reads the settings inside a host application, which may have upload.* settings of its own. The
   * application's environment is not changed.
   */
  public static PropertySource<?> readAmongOthers(ConfigurableEnvironment environment) {
    return readAll(environment, true);
  }

  private static PropertySource<?> readAll(
      ConfigurableEnvironment environment, boolean amongOthers) {
    SettingsLayer layer = new SettingsLayer(environment, amongOthers);
    List<PropertySource<?>> sources =
        new ArrayList<>(environment.getPropertySources().stream().toList());
    // Lowest precedence first, so that a file's spelling of an inbox id is seen before a
    // variable's.
    Collections.reverse(sources);
    for (PropertySource<?> source : sources) {
      if (source instanceof EnumerablePropertySource<?> listed) {
        layer.read(listed);
      }
    }
    Map<String, Object> read = new TreeMap<>();
    layer.values.forEach((name, value) -> read.put(name, value.get()));
    return new MapPropertySource(SOURCE, read);
  }

  /** The settings whose names begin with {@code start}, keyed by the rest of their names. */
  static Map<String, Object> under(ConfigurableEnvironment environment, String start) {
    Map<String, Object> found = new TreeMap<>();
    if (environment.getPropertySources().get(SOURCE) instanceof MapPropertySource layer) {
      layer
          .getSource()
          .forEach(
              (name, value) -> {
                if (name.startsWith(start)) {
                  found.put(name.substring(start.length()), value);
                }
              });
    }
    return found;
  }

  /** A setting's name as an environment variable. */
  public static String variable(String name) {
    return name.toUpperCase(Locale.ROOT).replace('.', '_').replace('-', '_');
  }

  private void read(EnumerablePropertySource<?> source) {
    boolean fromEnvironment = source instanceof SystemEnvironmentPropertySource;
    boolean fromFile = !fromEnvironment && !(source instanceof CommandLinePropertySource<?>);
    Map<String, Map<Integer, Supplier<TypedValue>>> lists = new HashMap<>();
    for (String given : source.getPropertyNames()) {
      String text =
          given.matches("(?i)upload[._].+") ? String.valueOf(source.getProperty(given)) : null;
      if (text == null
          || (text.isBlank() && catalog.isGroup(given))
          || (fromEnvironment && KubernetesVariables.includes(given, text))) {
        continue;
      }
      Match match = find(given, fromEnvironment);
      if (match == null) {
        continue;
      }
      String name = fullName(match, fromEnvironment);
      Supplier<TypedValue> value =
          () -> new TypedValue(given, match.name(), text, fromFile, environment);
      boolean isList = match.type().startsWith("java.util.List");
      SetupException.require(isList || match.index() < 0, given + " takes one value, not a list.");
      SetupException.require(
          !match.name().isEmpty() || text.isBlank(),
          given
              + " takes settings such as "
              + (match.owner() == null ? "" : match.owner().family().examples)
              + ", not a value.");
      if (match.index() >= 0) {
        lists.computeIfAbsent(name, unused -> new TreeMap<>()).put(match.index(), value);
      } else {
        values.put(
            name, () -> isList ? value.get().asList() : shielded(value.get().as(match.type())));
      }
    }
    lists.forEach(
        (name, items) ->
            values.put(
                name, () -> items.values().stream().map(item -> item.get().asText()).toList()));
  }

  private @Nullable Match find(String given, boolean fromEnvironment) {
    // The library has no SFTP server, and the host application may have upload.sftp settings of its
    // own.
    if (amongOthers && given.matches("(?i)upload[._]sftp[._].*")) {
      return null;
    }
    try {
      Match match = catalog.find(given, fromEnvironment).orElse(null);
      if (match == null && !amongOthers) {
        log.warn("There is no setting {}, so it is ignored.", given);
      }
      return match;
    } catch (SetupException unknown) {
      if (!amongOthers
          || given.matches("(?i)upload[._](activity|bucket|check|events|inboxes)[._].*")) {
        throw unknown;
      }
      return null;
    }
  }

  private String fullName(Match match, boolean fromEnvironment) {
    if (match.owner() == null) {
      return match.name();
    }
    String given = match.owner().id();
    SettingFamily family = match.owner().family();
    SetupException.require(
        given.matches("[A-Za-z0-9][\\w-]{0,62}"),
        "The "
            + family.noun
            + " "
            + Json.quote(given)
            + " needs an id of letters, digits and dashes.");
    String id =
        ids.computeIfAbsent(family.prefix() + SettingCatalog.letters(given), unused -> given);
    SetupException.require(
        fromEnvironment || id.equals(given) || variable(id).equals(variable(given)),
        "The %s %s and %s have ids that are too alike; rename one."
            .formatted(family.name().toLowerCase(Locale.ROOT), id, given));
    return family.prefix() + id + "." + match.name();
  }

  /**
   * Hides a value from Spring, which would resolve placeholders in any String. The intended
   * placeholders are already resolved by now.
   */
  private static CharSequence shielded(String text) {
    return text.contains("${") ? CharBuffer.wrap(text) : text;
  }
}
