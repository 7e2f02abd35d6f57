package org.hashdrop.ingest;

import org.hashdrop.content.FileNames;
import org.hashdrop.store.ContentTypes;
import org.jspecify.annotations.Nullable;

/** The type that an upload's own label, filename and first bytes give it. */
final class TypeLabel {
  private @Nullable String declared;
  private @Nullable Boolean utf8;

  void declare(@Nullable String label) {
    declared = label;
  }

  String of(@Nullable String filename) {
    String type = ContentTypes.choose(declared, FileNames.extension(filename));
    return Boolean.TRUE.equals(utf8) && TextCharset.isMissing(type)
        ? type + ";charset=utf-8"
        : type;
  }

  boolean hasSeenBytes() {
    return utf8 != null;
  }

  void see(byte[] first) {
    utf8 = TextCharset.isUtf8BeyondAscii(first);
  }
}
