package org.hashdrop.settings;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.core.env.ConfigurableEnvironment;

/** The groups of settings that exist once for each id that the user chooses. */
enum SettingFamily {
  INBOXES("upload.inboxes", "inbox", "write-tokens and folder"),
  RECEIVERS("upload.events.receivers", "receiver", "uri and secret");

  final String noun;
  final String examples;
  private final String group;
  private final Pattern member;

  SettingFamily(String group, String noun, String examples) {
    this.group = group;
    this.noun = noun;
    this.examples = examples;
    member = Pattern.compile("(?i)" + Pattern.quote(group) + "\\.?\\[?([^.\\]]+)]?(?:\\.(.+))?");
  }

  String prefix() {
    return group + ".";
  }

  /** Matches a name. Group 1 is the id, and group 2 is the setting after it, if there is one. */
  Matcher member(String name) {
    return member.matcher(name);
  }

  String variable(String rest) {
    return SettingsLayer.variable(prefix() + rest);
  }

  List<String> ids(ConfigurableEnvironment environment) {
    return SettingsLayer.under(environment, prefix()).keySet().stream()
        .map(name -> name.substring(0, name.indexOf('.')))
        .distinct()
        .toList();
  }

  Map<String, Object> valuesOf(String id, ConfigurableEnvironment environment) {
    return SettingsLayer.under(environment, prefix() + id + ".");
  }

  /** Binds the settings of one id. {@code group} is empty, or a subgroup such as ".drop". */
  <T> T bind(String id, String group, Map<String, Object> values, Class<T> type) {
    String root = prefix() + id.toLowerCase(Locale.ROOT).replace('_', '-');
    MapConfigurationPropertySource source = new MapConfigurationPropertySource();
    values.forEach((name, value) -> source.put(root + "." + name, value));
    return new Binder(source).bindOrCreate(root + group, type);
  }
}
