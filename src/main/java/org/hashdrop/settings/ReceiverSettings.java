package org.hashdrop.settings;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.hashdrop.content.Internal;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * One receiver of events, as it was typed.
 *
 * @param inboxes empty for the events of all inboxes and of none
 * @param types empty for stored files alone
 */
@Internal
public record ReceiverSettings(
    String id,
    @DefaultValue("") String uri,
    @DefaultValue("") String secret,
    @DefaultValue List<String> inboxes,
    @DefaultValue List<String> types) {

  /** Those under {@code upload.events.receivers}. */
  public static List<ReceiverSettings> readAll(ConfigurableEnvironment environment) {
    return SettingFamily.RECEIVERS.ids(environment).stream()
        .map(
            id -> {
              Map<String, Object> values = SettingFamily.RECEIVERS.valuesOf(id, environment);
              values.put("id", normalize(id));
              return SettingFamily.RECEIVERS.bind(id, "", values, ReceiverSettings.class);
            })
        .toList();
  }

  /** One spelling for files and variables alike, since the id is part of its outbox's keys. */
  public static String normalize(String id) {
    return id.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** What the variables of its settings begin with. */
  public String variable() {
    return SettingFamily.RECEIVERS.variable(id);
  }

  /** Leaves out the URI and the secret. */
  @Override
  public String toString() {
    return "receiver " + id;
  }
}
