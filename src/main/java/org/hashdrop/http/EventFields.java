package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.Map;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.hashdrop.events.Subscriptions;

/** Those of a client's form fields or tus metadata that its files' events are to carry. */
final class EventFields {
  /** For names and values together, since they are held in memory and go into every event. */
  static final int MOST_BYTES = 16 * Sizes.KIB;

  private final Subscriptions events;
  private final Map<String, String> values = new LinkedHashMap<>();
  private int bytes;

  EventFields(Subscriptions events) {
    this.events = events;
  }

  boolean wants(String name) {
    return events.carryField(name);
  }

  /** The values of a repeated field are joined by commas. */
  void add(String name, String value) {
    if (!wants(name)) {
      return;
    }
    bytes += (name + value).getBytes(UTF_8).length;
    if (bytes > MOST_BYTES) {
      throw Problem.BAD_PARAMETER.because(
          "The fields that UPLOAD_EVENTS_FIELDS names take more than %s with %s. Nothing was stored; send less in them."
              .formatted(Sizes.describe(MOST_BYTES), Json.quote(name)));
    }
    values.merge(name, value, (first, next) -> first + "," + next);
  }

  Map<String, String> values() {
    return values;
  }
}
