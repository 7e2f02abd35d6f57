package org.hashdrop.content;

import java.nio.charset.StandardCharsets;

/** Reads text files however an editor has saved them. */
@Internal
public final class Texts {
  private Texts() {}

  /** UTF-8 or UTF-16, with or without a byte order mark, or else Windows-1252. */
  public static String decode(byte[] bytes) {
    String text;
    if (bytes.length < 2) {
      text = FileNames.decode(bytes);
    } else if ((bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe) || bytes[1] == 0) {
      text = new String(bytes, StandardCharsets.UTF_16LE);
    } else if ((bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff) || bytes[0] == 0) {
      text = new String(bytes, StandardCharsets.UTF_16BE);
    } else {
      text = FileNames.decode(bytes);
    }
    // The second is UTF-8's mark, in a file that was later saved as Windows-1252.
    return text.replaceFirst("^(\\uFEFF|ï»¿)", "");
  }
}
