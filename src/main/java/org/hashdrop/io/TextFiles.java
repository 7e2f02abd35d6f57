package org.hashdrop.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import com.google.common.base.Utf8;
import java.util.function.Consumer;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;

/** Reads text files in any encoding that editors commonly use. */
@Internal
public final class TextFiles {
  private TextFiles() {}

  /** UTF-8 or UTF-16, with or without a byte order mark. A line that is neither is Windows-1252. */
  public static String decode(byte[] bytes) {
    return decode(bytes, "", warning -> {});
  }

  /** Decodes text, and warns about the first non-comment line whose encoding has to be guessed. */
  public static String decode(byte[] bytes, String filename, Consumer<String> warn) {
    String text =
        isUtf16(bytes)
            ? new String(bytes, isLittleEndian(bytes) ? UTF_16LE : UTF_16BE)
            : decodeEachLine(bytes, filename, warn);
    // The second alternative is a UTF-8 byte order mark in a file later saved as Windows-1252.
    return text.replaceFirst("^(\\uFEFF|ï»¿)", "");
  }

  private static String decodeEachLine(byte[] bytes, String filename, Consumer<String> warn) {
    String[] lines = new String(bytes, ISO_8859_1).split("\n", -1);
    boolean warned = false;
    for (int i = 0; i < lines.length; i++) {
      byte[] line = lines[i].getBytes(ISO_8859_1);
      lines[i] = FileNames.decode(line);
      if (!warned && !Utf8.isWellFormed(line) && !lines[i].stripLeading().startsWith("#")) {
        warned = true;
        warn.accept(
            "Line %d of %s is not UTF-8, so it is read as Windows-1252. If it is in another encoding, save the file as UTF-8."
                .formatted(i + 1, filename));
      }
    }
    return String.join("\n", lines);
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
