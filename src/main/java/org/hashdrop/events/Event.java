package org.hashdrop.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.net.URLEncoder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Receipt;
import org.jspecify.annotations.Nullable;

/**
 * A CloudEvent that says a file was stored. Its {@code toString} is the JSON that receivers get.
 *
 * @param replayed true if an operator has replayed the event, and otherwise null
 */
public record Event(
    String specversion,
    String id,
    String source,
    String type,
    String subject,
    String time,
    String datacontenttype,
    Receipt data,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean replayed)
    implements Announcement {
  static final String MEDIA_TYPE = "application/cloudevents+json; charset=UTF-8";

  public Event(
      String specversion,
      String id,
      String source,
      String type,
      String subject,
      String time,
      String datacontenttype,
      Receipt data) {
    this(specversion, id, source, type, subject, time, datacontenttype, data, null);
  }

  @Internal
  public static Event stored(String id, String source, Receipt receipt) {
    return new Event(
        "1.0",
        id,
        sourceOf(source),
        EventType.STORED.text(),
        receipt.key(),
        now(),
        "application/json",
        receipt);
  }

  static String sourceOf(String name) {
    return "/hashdrop/" + URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }

  static String now() {
    return Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
  }

  @Internal
  @Override
  public @Nullable String inbox() {
    return data.inbox();
  }

  @Internal
  @Override
  public @Nullable String name() {
    return data.name();
  }

  @Internal
  @Override
  public Event asReplay() {
    return new Event(specversion, id, source, type, subject, time, datacontenttype, data, true);
  }

  @Override
  public String toString() {
    return Json.write(this);
  }
}
