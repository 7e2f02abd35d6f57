package org.hashdrop.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Utf8;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;

/** Reads text files however an editor has saved them. */
@Internal
public final class TextFiles {
  private TextFiles() {}

  /** UTF-8 or UTF-16, with or without a byte order mark. A line that is neither is Windows-1252. */
  public static String decode(byte[] bytes) {
    String text =
        isUtf16(bytes)
            ? new String(
                bytes,
                isLittleEndian(bytes) ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE)
            : lines(bytes).map(FileNames::decode).collect(Collectors.joining("\n"));
    // The second is UTF-8's mark, in a file that was later saved as Windows-1252.
    return text.replaceFirst("^(\\uFEFF|ï»¿)", "");
  }

  /** A warning for the first line whose encoding has to be guessed, comments aside. */
  public static Optional<String> doubtAbout(String filename, byte[] bytes) {
    List<byte[]> lines = isUtf16(bytes) ? List.of() : lines(bytes).toList();
    return IntStream.rangeClosed(1, lines.size())
        .filter(number -> !Utf8.isWellFormed(lines.get(number - 1)))
        .filter(number -> !FileNames.decode(lines.get(number - 1)).stripLeading().startsWith("#"))
        .mapToObj(
            number ->
                "Line %d of %s is not UTF-8, so it is read as Windows-1252. If it is in another encoding, save the file as UTF-8."
                    .formatted(number, filename))
        .findFirst();
  }

  private static Stream<byte[]> lines(byte[] bytes) {
    return Stream.of(new String(bytes, ISO_8859_1).split("\n", -1))
        .map(line -> line.getBytes(ISO_8859_1));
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
