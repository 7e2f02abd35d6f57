package org.hashdrop.drop.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.FileNames;

/**
 * Represents a filename of arbitrary bytes as a String. Valid UTF-8 is decoded. In any other name,
 * each byte above 127 becomes a lone surrogate, which decoded text can never contain.
 */
public final class RawNames {
  private static final int ESCAPE = 0xdc00;

  private RawNames() {}

  /** The name with these bytes. It must be one segment. */
  public static String of(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    if (Arrays.equals(text.getBytes(UTF_8), bytes)) {
      return text;
    }
    StringBuilder raw = new StringBuilder();
    for (byte each : bytes) {
      raw.append((char) (each < 0 ? ESCAPE + (each & 0xff) : each));
    }
    return raw.toString();
  }

  public static byte[] bytes(String path) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    path.codePoints()
        .forEach(
            point -> {
              if (isEscape(point)) {
                bytes.write(point - ESCAPE);
              } else {
                bytes.writeBytes(Character.toString(point).getBytes(UTF_8));
              }
            });
    return bytes.toByteArray();
  }

  /** The path as text, with each segment that is not UTF-8 read as Windows-1252. */
  public static String readable(String path) {
    if (path.codePoints().noneMatch(RawNames::isEscape)) {
      return path;
    }
    return Stream.of(path.split("/", -1))
        .map(segment -> FileNames.decode(bytes(segment)))
        .collect(Collectors.joining("/"));
  }

  private static boolean isEscape(int point) {
    return point >= ESCAPE + 0x80 && point <= ESCAPE + 0xff;
  }
}
