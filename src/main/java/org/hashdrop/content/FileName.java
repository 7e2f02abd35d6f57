package org.hashdrop.content;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.Optional;

/**
 * The name under which a file can be found: segments joined by slashes, in NFC.
 *
 * <p>Its {@linkplain #escaped() escaped form} is valid in a key on every store and keeps prefixes:
 * if one name starts with another, so does its escaped form.
 */
public record FileName(String text) {
  /** What is left of S3's 1,024-byte key after the prefix and the version. */
  public static final int MAX_BYTES = 850;

  /** Stores that sit on a file system refuse a segment over 255 bytes. */
  private static final int SEGMENT_BYTES = 248;

  /** The longest file name that file systems allow. */
  private static final int FILENAME_BYTES = 255;

  private static final String SEGMENT_BREAK = "%/";

  public FileName {
    text = FileNames.normalize(text);
    for (String segment : text.split("/", -1)) {
      if (segment.isEmpty() || segment.equals(".") || segment.equals("..")) {
        throw Problem.BAD_NAME.because(
            "A name cannot be empty, start or end with a slash, or have an empty, \".\" or \"..\" segment.");
      }
    }
    if (!UTF_8.newEncoder().canEncode(text)) {
      throw Problem.BAD_NAME.because("A name must be valid Unicode text.");
    }
    int bytes = escape(text).getBytes(UTF_8).length;
    if (bytes > MAX_BYTES) {
      throw Problem.BAD_NAME.because(
          "The name takes %d bytes and the limit is %d; use a shorter one."
              .formatted(bytes, MAX_BYTES));
    }
  }

  /** The name that has exactly this escaped form, if there is one. */
  public static Optional<FileName> unescape(String escaped) {
    try {
      String text =
          URLDecoder.decode(escaped.replace(SEGMENT_BREAK, "").replace("+", "%2B"), UTF_8);
      return Optional.of(new FileName(text)).filter(name -> name.escaped().equals(escaped));
    } catch (IllegalArgumentException | ProblemException foreign) {
      return Optional.empty();
    }
  }

  /** True if some name begins with {@code text}. */
  public static boolean isStartOfOne(String text) {
    try {
      return new FileName(text + "0").text().startsWith(text);
    } catch (ProblemException notAName) {
      return false;
    }
  }

  /** Escapes a name or the start of one. */
  public static String escape(String text) {
    StringBuilder key = new StringBuilder();
    int inSegment = 0;
    for (int point : text.codePoints().toArray()) {
      if (point == '/') {
        key.append('/');
        inSegment = 0;
        continue;
      }
      if (inSegment >= SEGMENT_BYTES - 3) {
        key.append(SEGMENT_BREAK);
        inSegment = 0;
      }
      String piece = Character.toString(point);
      if (isUnsafe(point) || (inSegment == 0 && startsBadly(point, key))) {
        piece = HexFormat.of().withPrefix("%").withUpperCase().formatHex(piece.getBytes(UTF_8));
      }
      key.append(piece);
      inSegment += piece.getBytes(UTF_8).length;
    }
    return key.toString();
  }

  /** XML listings cannot carry control characters, and some stores read a backslash as a slash. */
  private static boolean isUnsafe(int point) {
    return Character.isISOControl(point)
        || point == '%'
        || point == '\\'
        || point == 0xfffe
        || point == 0xffff;
  }

  /**
   * In a key, "@" starts a version. A dot after a segment break could form a "." or ".." segment.
   */
  private static boolean startsBadly(int point, StringBuilder key) {
    return point == '@' || (point == '.' && key.toString().endsWith(SEGMENT_BREAK));
  }

  public String escaped() {
    return escape(text);
  }

  /**
   * This name with {@code tag} in brackets before its extension, shortened where that is needed.
   *
   * @param kept how many characters at its start must stay as they are, such as a prefix
   */
  @Internal
  public FileName withTag(String tag, int kept) {
    String extension = FileNames.extension(text);
    int dot = text.length() - extension.length() - 1;
    int end = extension.isEmpty() || dot < kept ? text.length() : dot;
    String rest = " (" + tag + ")" + text.substring(end);
    while (end > kept && isTooLong(text.substring(0, end) + rest)) {
      end = text.offsetByCodePoints(end, -1);
    }
    return new FileName(text.substring(0, end) + rest);
  }

  private static boolean isTooLong(String name) {
    return escape(name).getBytes(UTF_8).length > MAX_BYTES
        || name.substring(name.lastIndexOf('/') + 1).getBytes(UTF_8).length > FILENAME_BYTES;
  }

  public String lastSegment() {
    return text.substring(text.lastIndexOf('/') + 1);
  }

  @Override
  public String toString() {
    return text;
  }
}
