package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.BaseEncoding;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/**
 * Turns keys into paths and back, as docs/reference/embedded-store.md specifies. Paths are
 * lower-case ASCII, so neither the locale nor a file system that folds case or accents can confuse
 * two keys.
 *
 * <p>A <em>raw</em> key has one char for each UTF-8 byte, so that strings sort as S3 sorts keys. It
 * is split into <em>pieces</em>, one for each directory and one for the file. These pieces are
 * unrelated to swap objects.
 */
final class KeyPaths {
  static final int MAX_KEY_BYTES = 1024;

  /**
   * In base32, with its prefix and suffix, a piece this long still fits a file name of 255 bytes.
   */
  private static final int PIECE_BYTES = 150;

  private static final String FILE = ".object";
  private static final String ENCODED = "=";
  private static final String CONTINUED = "+";
  private static final BaseEncoding BASE32 = BaseEncoding.base32().lowerCase().omitPadding();

  // Not ContentKey's pattern: the layout must stay as it is if that one ever changes.
  private static final Pattern CONTENT = Pattern.compile("[0-9a-f]{64}(\\.[0-9a-z]{1,16})?");
  private static final Pattern PLAIN = Pattern.compile("(?!\\.)[a-z0-9@._-]+(?<!\\.)");
  private static final Pattern DEVICE = Pattern.compile("(con|prn|aux|nul|com\\d|lpt\\d)(\\..*)?");

  private KeyPaths() {}

  static String raw(String key) {
    return new String(key.getBytes(UTF_8), ISO_8859_1);
  }

  static String text(String raw) {
    return new String(raw.getBytes(ISO_8859_1), UTF_8);
  }

  static void checkLength(String key) {
    if (key.getBytes(UTF_8).length > MAX_KEY_BYTES) {
      throw S3Errors.keyTooLong();
    }
  }

  /** The path of an object's file. */
  static String file(String key) {
    checkLength(key);
    String raw = raw(key);
    String directory = directoryOf(raw);
    return Volume.join(directory(directory), nameOf(raw.substring(directory.length())));
  }

  /** The path of a directory, given as a raw key that ends with a directory's piece. */
  static String directory(String raw) {
    StringJoiner path = new StringJoiner("/");
    for (int at = 0; at < raw.length(); ) {
      String piece = pieceAt(raw, at);
      path.add(nameOf(piece));
      at += piece.length();
    }
    return path.toString();
  }

  /** A raw key without its last piece. */
  static String directoryOf(String raw) {
    int at = 0;
    for (String piece = pieceAt(raw, 0); isDirectory(piece); piece = pieceAt(raw, at)) {
      at += piece.length();
    }
    return raw.substring(0, at);
  }

  static String pieceAt(String raw, int start) {
    int end = Math.min(raw.length(), start + PIECE_BYTES);
    int slash = raw.indexOf('/', start);
    return raw.substring(start, slash >= 0 && slash < end ? slash + 1 : end);
  }

  static boolean isDirectory(String piece) {
    return piece.endsWith("/") || piece.length() == PIECE_BYTES;
  }

  static String nameOf(String piece) {
    if (piece.endsWith("/")) {
      String segment = piece.substring(0, piece.length() - 1);
      return isPlain(segment) && !isFile(segment) ? segment : ENCODED + encode(segment);
    }
    if (isDirectory(piece)) {
      return CONTINUED + encode(piece);
    }
    if (CONTENT.matcher(piece).matches()) {
      return piece;
    }
    return (isPlain(piece) ? piece : ENCODED + encode(piece)) + FILE;
  }

  /** Reverses {@link #nameOf}. It returns a piece even for a name that the store did not create. */
  static String pieceOf(String name) {
    if (name.endsWith(FILE)) {
      return decode(name.substring(0, name.length() - FILE.length()));
    }
    return isFile(name) || name.startsWith(CONTINUED) ? decode(name) : decode(name) + "/";
  }

  /** Whether {@code name} is what the store would call {@code piece}. */
  static boolean isNameOf(String piece, String name) {
    return pieceAt(piece, 0).equals(piece) && nameOf(piece).equals(name);
  }

  private static boolean isFile(String name) {
    return name.endsWith(FILE) || CONTENT.matcher(name).matches();
  }

  private static boolean isPlain(String text) {
    return PLAIN.matcher(text).matches() && !DEVICE.matcher(text).matches();
  }

  private static String encode(String raw) {
    return BASE32.encode(raw.getBytes(ISO_8859_1));
  }

  private static String decode(String name) {
    boolean marked = name.startsWith(ENCODED) || name.startsWith(CONTINUED);
    return marked && BASE32.canDecode(name.substring(1))
        ? new String(BASE32.decode(name.substring(1)), ISO_8859_1)
        : name;
  }
}
