package org.hashdrop.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import tools.jackson.databind.JsonNode;

/**
 * Names any {@code upload.*} setting that does not exist, since Spring would pass over it. An
 * environment variable that resembles none of ours only gets a warning: it may be someone else's.
 */
public final class SettingNames
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  private static final int MOST_TYPOS = 3;

  @Override
  public void initialize(ConfigurableApplicationContext context) {
    List<String> known = known();
    for (PropertySource<?> source : context.getEnvironment().getPropertySources()) {
      if (source instanceof EnumerablePropertySource<?> listed) {
        SetupException.require(
            Stream.of(listed.getPropertyNames()).noneMatch(name -> name.contains("\0")),
            "A settings file is in UTF-16; save it as UTF-8.");
        boolean fromEnvironment = source instanceof SystemEnvironmentPropertySource;
        Stream.of(listed.getPropertyNames())
            .filter(name -> name.matches("(?i)upload[._].+"))
            .forEach(name -> check(name, known, fromEnvironment));
      }
    }
  }

  /** Every setting, from the metadata that the compiler writes for IDEs. */
  static List<String> known() {
    try (InputStream json =
        requireNonNull(
            SettingNames.class.getResourceAsStream(
                "/META-INF/spring-configuration-metadata.json"))) {
      return Json.read(json.readAllBytes(), JsonNode.class)
          .get("properties")
          .valueStream()
          .map(setting -> setting.get("name").asString())
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void check(String given, List<String> known, boolean fromEnvironment) {
    String name = given.replaceFirst("(\\[\\d+]|_\\d+_?)$", "");
    String letters = letters(name);
    String nearest =
        Collections.min(known, Comparator.comparingInt(each -> distance(letters, letters(each))));
    int typos = distance(letters, letters(nearest));
    if (binds(name, nearest, fromEnvironment)) {
      return;
    }
    String sentence = "There is no setting " + given;
    if (typos <= MOST_TYPOS) {
      throw new SetupException(
          sentence + "; did you mean " + (fromEnvironment ? variable(nearest) : nearest) + "?");
    }
    SetupException.require(fromEnvironment, sentence + "; see docs/settings.md.");
    LoggerFactory.getLogger(SettingNames.class).warn("{}, so it is ignored.", sentence);
  }

  /** Spring is loose about case and dashes, but not about where the dots are. */
  private static boolean binds(String given, String setting, boolean fromEnvironment) {
    return ConfigurationPropertyName.adapt(given, '.').equals(ConfigurationPropertyName.of(setting))
        || (fromEnvironment
            && Stream.of(setting, setting.replace("-", ""))
                .map(SettingNames::variable)
                .anyMatch(given::equalsIgnoreCase));
  }

  static String variable(String name) {
    return name.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
  }

  private static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[._-]", "");
  }

  /** Levenshtein's distance. */
  private static int distance(String from, String to) {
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
