package org.hashdrop.testing.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** An answer that is not yet sent. */
final class Response {
  private static final DateTimeFormatter HTTP_DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  final int status;
  final Blob body;
  private final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  Response(int status) {
    this(status, Blob.EMPTY);
  }

  Response(int status, Blob body) {
    this.status = status;
    this.body = body;
    with("Date", Instant.now()).with("Content-Length", status == 204 ? null : body.size());
  }

  /** Sets a header, unless the value is null. */
  Response with(String name, Object value) {
    if (value != null) {
      headers.put(name, value instanceof Instant time ? HTTP_DATE.format(time) : value.toString());
    }
    return this;
  }

  byte[] head() {
    StringBuilder head = new StringBuilder("HTTP/1.1 " + status + " \r\n");
    headers.forEach((name, value) -> head.append(name).append(": ").append(value).append("\r\n"));
    return head.append("\r\n").toString().getBytes(ISO_8859_1);
  }
}
