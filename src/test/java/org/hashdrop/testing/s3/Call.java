package org.hashdrop.testing.s3;

import java.util.Locale;
import java.util.Map;

/**
 * A request as a hook sees it.
 *
 * @param key the object's key (for a copy, the target), or empty for a call on the bucket
 * @param query the decoded query parameters
 * @param headers the headers, by lower-case name
 */
public record Call(Op op, String key, Map<String, String> query, Map<String, String> headers) {
  public String uploadId() {
    return query.get("uploadId");
  }

  /** The part's number, or 0 if the call is not about a part. */
  public int partNumber() {
    return number("partNumber", 0);
  }

  public String header(String name) {
    return headers.get(name.toLowerCase(Locale.ROOT));
  }

  String text(String parameter) {
    return query.getOrDefault(parameter, "");
  }

  int number(String parameter, int fallback) {
    String value = query.get(parameter);
    if (value == null) {
      return fallback;
    }
    if (!value.matches("\\d{1,9}")) {
      throw Refusal.violation(400, "InvalidArgument", parameter + " is not a count: " + value);
    }
    return Integer.parseInt(value);
  }
}
