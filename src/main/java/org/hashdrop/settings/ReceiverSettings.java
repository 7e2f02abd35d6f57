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
 * @param inboxes the inboxes whose events it gets; empty for all events, including those of no
 *     inbox
 * @param types the event types that it gets; empty for only the events about stored files
 */
@Internal
public record ReceiverSettings(
    String id,
    @DefaultValue("") String uri,
    @DefaultValue("") String secret,
    @DefaultValue List<String> inboxes,
    @DefaultValue List<String> types) {

  /** Reads the receivers under {@code upload.events.receivers}. */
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

  /**
   * Gives an id the same spelling whether it came from a file or a variable, since the id is part
   * of the object keys in the receiver's outbox.
   */
  public static String normalize(String id) {
    return id.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The prefix of this receiver's environment variables. */
  public String variable() {
    return SettingFamily.RECEIVERS.variable(id);
  }

  /** Leaves out the URI and the secret. */
  @Override
  public String toString() {
    return "receiver " + id;
  }
}
