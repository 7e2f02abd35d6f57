package org.hashdrop.cli;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/** Tells which frameworks the user has set up differently from our application.yaml. */
final class FrameworkSettings {
  /** Properties that Spring itself sets to describe the process. */
  private static final Pattern WITHOUT_EFFECT_ON_BEANS =
      Pattern.compile("spring\\.application\\.(pid|version)");

  private FrameworkSettings() {}

  /** The first segments of the names of the changed settings, such as "spring" or "camel". */
  static Set<String> changedGroups(ConfigurableEnvironment environment) {
    Map<String, String> builtIn = new HashMap<>();
    List<Map.Entry<String, String>> given = new ArrayList<>();
    for (PropertySource<?> source : environment.getPropertySources()) {
      if (source instanceof EnumerablePropertySource<?> listed) {
        for (String name : listed.getPropertyNames()) {
          String value = String.valueOf(listed.getProperty(name));
          if (source.getName().contains("class path resource")) {
            builtIn.putIfAbsent(name, value);
          } else {
            given.add(Map.entry(name, value));
          }
        }
      }
    }
    // In the project's own folder, Spring also reads the built-in file as config/application.yaml.
    // So a value that equals the built-in one does not count as changed.
    return given.stream()
        .filter(setting -> !setting.getValue().equals(builtIn.get(setting.getKey())))
        .map(setting -> setting.getKey().toLowerCase(Locale.ROOT))
        .filter(name -> !WITHOUT_EFFECT_ON_BEANS.matcher(name).matches())
        .map(name -> name.split("[._]", 2)[0])
        .collect(Collectors.toSet());
  }
}
