package org.hashdrop.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.hashdrop.content.Json;
import org.hashdrop.content.Receipt;

/** A CloudEvent that says a file was stored. As text it is the JSON that receivers get. */
public record Event(
    String specversion,
    String id,
    String source,
    String type,
    String subject,
    String time,
    String datacontenttype,
    Receipt data) {

  static final String MEDIA_TYPE = "application/cloudevents+json; charset=UTF-8";
  static final String TYPE = "org.hashdrop.file.stored";

  static Event stored(String id, String wayIn, Receipt receipt) {
    return new Event(
        "1.0",
        id,
        "/hashdrop/" + URLEncoder.encode(wayIn, UTF_8).replace("+", "%20"),
        TYPE,
        receipt.key(),
        Instant.now().truncatedTo(ChronoUnit.MILLIS).toString(),
        "application/json",
        receipt);
  }

  @Override
  public String toString() {
    return Json.write(this);
  }
}
