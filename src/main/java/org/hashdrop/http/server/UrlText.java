package org.hashdrop.http.server;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.hashdrop.content.FileNames;
import org.jspecify.annotations.Nullable;

/** Percent-decoding that keeps a stray "%" and reads bytes that are not UTF-8. */
public final class UrlText {
  private UrlText() {}

  /** Each character of {@code encoded} stands for one byte, as in a request line or a header. */
  public static byte[] bytes(String encoded) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int i = 0; i < encoded.length(); i++) {
      boolean escape =
          encoded.charAt(i) == '%'
              && i + 2 < encoded.length()
              && HexFormat.isHexDigit(encoded.charAt(i + 1))
              && HexFormat.isHexDigit(encoded.charAt(i + 2));
      bytes.write(escape ? HexFormat.fromHexDigits(encoded, i + 1, i + 3) : encoded.charAt(i));
      i += escape ? 2 : 0;
    }
    return bytes.toByteArray();
  }

  public static String decode(String encoded) {
    return FileNames.decode(bytes(encoded));
  }

  /** The first value of each parameter. Asking Tomcat instead would make it consume a POST body. */
  public static Map<String, String> query(@Nullable String raw) {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : requireNonNullElse(raw, "").replace('+', ' ').split("&", -1)) {
      String[] sides = pair.split("=", 2);
      parameters.putIfAbsent(decode(sides[0]), sides.length == 2 ? decode(sides[1]) : "");
    }
    return parameters;
  }
}
