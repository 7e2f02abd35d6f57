package org.hashdrop.check;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.hashdrop.content.Sizes;

/** Tells text, in any encoding, from other bytes. */
final class TextSample {
  /** Control codes with no use in ASCII or EBCDIC text. They are a twentieth of random bytes. */
  private static final String ODD = "\2\3\4\6\20\21\22\23\24\26\27\30\31";

  private static final int FEW = 8;
  private static final List<String> WIDE = List.of("UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE");

  private TextSample() {}

  /**
   * True for bytes that are clearly text, even if they start like a binary format, as
   * "MZ,Mozambique" does.
   */
  static boolean isPlainlyText(byte[] first) {
    // A few bytes of anything can pass for UTF-16.
    boolean marked =
        first.length >= 2 && (first[0] ^ first[1]) == 1 && (first[0] | 1) == (byte) 0xff;
    return count(first, ODD + "\0") == 0
        || ((marked || first.length >= Sizes.KIB) && isWide(first));
  }

  /** True for text with stray control codes, such as a log that a crash has padded. */
  static boolean mayBeText(byte[] first) {
    return count(first, ODD) <= Math.max(FEW, first.length / 50) || isWide(first);
  }

  private static boolean isWide(byte[] first) {
    return WIDE.stream().anyMatch(charset -> isWide(first, Charset.forName(charset)));
  }

  private static long count(byte[] bytes, String codes) {
    return IntStream.range(0, bytes.length).filter(at -> codes.indexOf(bytes[at]) >= 0).count();
  }

  private static boolean isWide(byte[] first, Charset charset) {
    CharBuffer text = CharBuffer.allocate(first.length);
    // The sample may end within a character.
    return !charset.newDecoder().decode(ByteBuffer.wrap(first), text, false).isError()
        && text.flip().chars().noneMatch(code -> code == 0 || ODD.indexOf(code) >= 0);
  }
}
