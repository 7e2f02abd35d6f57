package org.hashdrop.content;

import java.nio.charset.StandardCharsets;

/** Reads text files however an editor has saved them. */
@Internal
public final class Texts {
  private Texts() {}

  /** UTF-8 or UTF-16, with or without a byte order mark, or else Windows-1252. */
  public static String decode(byte[] bytes) {
    String text =
        isUtf16(bytes)
            ? new String(
                bytes,
                isLittleEndian(bytes) ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE)
            : FileNames.decode(bytes);
    // The second is UTF-8's mark, in a file that was later saved as Windows-1252.
    return text.replaceFirst("^(\\uFEFF|ï»¿)", "");
  }

  public static boolean isUtf16(byte[] bytes) {
    return bytes.length >= 2
        && (isLittleEndian(bytes)
            || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)
            || bytes[0] == 0);
  }

  private static boolean isLittleEndian(byte[] bytes) {
    return (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe) || bytes[1] == 0;
  }
}
