package org.hashdrop.content;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** The one JSON mapper. */
public final class Json {
  private static final JsonMapper MAPPER = JsonMapper.builder().build();
  private static final Pattern LINE_BREAKERS = Pattern.compile("[\\u007f-\\u009f\\u2028\\u2029]");

  private Json() {}

  public static String write(Object value) {
    return MAPPER.writeValueAsString(value);
  }

  public static byte[] bytes(Object value) {
    return MAPPER.writeValueAsBytes(value);
  }

  public static <T> T read(byte[] json, Class<T> type) {
    return MAPPER.readValue(json, type);
  }

  /** A user's text in quotes, safe to show in a log line, a terminal or a message. */
  public static String quote(@Nullable String text) {
    return LINE_BREAKERS
        .matcher(MAPPER.writeValueAsString(text))
        .replaceAll(found -> "\\\\u%04x".formatted((int) found.group().charAt(0)));
  }
}
