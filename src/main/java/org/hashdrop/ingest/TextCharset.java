package org.hashdrop.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import org.hashdrop.content.Sizes;

/** Finds out whether text that came with no charset is UTF-8, which browsers do not guess. */
final class TextCharset {
  /** How many of a file's first bytes are judged. */
  static final int SAMPLE = 16 * Sizes.KIB;

  private TextCharset() {}

  static boolean isMissing(String contentType) {
    return contentType.startsWith("text/") && !contentType.contains("charset=");
  }

  /** A full sample may end inside a character. */
  static boolean isUtf8BeyondAscii(byte[] sample) {
    ByteBuffer bytes = ByteBuffer.wrap(sample);
    CharBuffer text = CharBuffer.allocate(sample.length);
    boolean valid = !UTF_8.newDecoder().decode(bytes, text, sample.length < SAMPLE).isError();
    return valid && text.position() < bytes.position();
  }
}
