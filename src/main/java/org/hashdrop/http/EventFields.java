package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.hashdrop.events.Subscriptions;
import org.hashdrop.ingest.UploadTerms;

/** The form fields or tus metadata from a client that are copied into the events of its files. */
final class EventFields {
  /** The limit for names and values together, which are held in memory and go into every event. */
  static final int MOST_BYTES = 16 * Sizes.KIB;

  /**
   * A tus metadata key cannot contain a space, so the answer to a grant's question is keyed by the
   * question's number.
   */
  private static final String TUS_ANSWER = "hashdropAnswer";

  private final Subscriptions events;
  private final List<String> asked;
  private final Map<String, String> values = new LinkedHashMap<>();
  private int bytes;

  EventFields(Subscriptions events, UploadTerms terms) {
    this.events = events;
    this.asked = terms.grant().ask();
  }

  boolean wants(String name) {
    return asked.contains(name) || events.carryField(name);
  }

  void addMetadata(Map<String, String> metadata) {
    Map<String, String> byLabel = new HashMap<>(metadata);
    for (int i = 0; i < asked.size(); i++) {
      String answer = byLabel.remove(TUS_ANSWER + (i + 1));
      if (answer != null) {
        byLabel.put(asked.get(i), answer);
      }
    }
    byLabel.forEach(this::add);
  }

  /** The values of a repeated field are joined by commas. */
  void add(String name, String value) {
    if (!wants(name)) {
      return;
    }
    bytes += (name + value).getBytes(UTF_8).length;
    if (bytes > MOST_BYTES) {
      throw Problem.BAD_PARAMETER.because(
          "The fields that go into the event are larger than %s once %s is added. Nothing was stored; shorten the fields."
              .formatted(Sizes.describe(MOST_BYTES), Json.quote(name)));
    }
    values.merge(name, value, (first, next) -> first + "," + next);
  }

  Map<String, String> values() {
    return values;
  }
}
