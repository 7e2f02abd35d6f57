package org.hashdrop.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Sizes;
import org.hashdrop.store.ContentTypes;
import org.jspecify.annotations.Nullable;

/** Derives an upload's media type from its declared type, filename and first bytes. */
final class TypeLabel {
  /** How many of a file's first bytes are examined. */
  static final int SAMPLE = 16 * Sizes.KIB;

  private @Nullable String declared;
  private @Nullable Boolean utf8;

  void declare(@Nullable String label) {
    declared = label;
  }

  String of(@Nullable String filename) {
    String type = ContentTypes.choose(declared, FileNames.extension(filename));
    return Boolean.TRUE.equals(utf8) && lacksCharset(type) ? type + ";charset=utf-8" : type;
  }

  /**
   * The type of a duplicate whose bytes were not read. The stored type supplies the missing
   * charset, or the whole type if the client sent only a digest, without a body or a type.
   */
  String completedFrom(String stored, @Nullable String filename, boolean digestAlone) {
    String own = of(filename);
    boolean lacksDetail =
        stored.startsWith(own + ";") || (digestAlone && own.equals(ContentTypes.BINARY));
    return lacksDetail && !hasSeenBytes() ? stored : own;
  }

  boolean hasSeenBytes() {
    return utf8 != null;
  }

  /**
   * Detects UTF-8 text that has non-ASCII characters, because browsers do not guess that charset.
   */
  void see(byte[] first) {
    ByteBuffer bytes = ByteBuffer.wrap(first);
    CharBuffer text = CharBuffer.allocate(first.length);
    // A full sample may end inside a character.
    boolean valid = !UTF_8.newDecoder().decode(bytes, text, first.length < SAMPLE).isError();
    utf8 = valid && text.position() < bytes.position();
  }

  static boolean lacksCharset(String contentType) {
    return contentType.startsWith("text/") && !contentType.contains("charset=");
  }
}
