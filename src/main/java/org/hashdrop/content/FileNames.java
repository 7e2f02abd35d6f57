package org.hashdrop.content;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns what clients call a file into a readable name and an extension. */
public final class FileNames {
  private static final Pattern EXTENSION = Pattern.compile("[0-9A-Za-z]{1,16}");
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

  private FileNames() {}

  /** The last segment of a Unix or Windows path. */
  public static String baseName(String path) {
    return path.substring(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  }

  /** The extension in lower case, or "" if the name has none that a content key can carry. */
  public static String extension(@Nullable String filename) {
    String base = filename == null ? "" : filename.substring(filename.lastIndexOf('/') + 1);
    int dot = base.lastIndexOf('.');
    String extension = dot > 0 ? base.substring(dot + 1) : "";
    return EXTENSION.matcher(extension).matches() ? extension.toLowerCase(Locale.ROOT) : "";
  }

  /** Decodes bytes with no declared charset: as UTF-8 if they are valid, else as Windows-1252. */
  public static String decode(byte[] bytes) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUtf8) {
      return new String(bytes, WINDOWS_1252);
    }
  }

  /** Composes accents, which macOS sends apart from their letters. */
  public static String normalize(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }
}
