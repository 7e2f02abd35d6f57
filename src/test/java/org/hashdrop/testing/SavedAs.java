package org.hashdrop.testing;

import java.nio.charset.Charset;
import java.util.List;

/** A way in which an editor or a shell saves text. */
public record SavedAs(String charset, boolean withMark, String lineEnd) {
  public static List<SavedAs> all() {
    return List.of(
        new SavedAs("UTF-8", false, "\n"),
        new SavedAs("UTF-8", true, "\r\n"),
        new SavedAs("windows-1252", false, "\r\n"),
        new SavedAs("UTF-16LE", true, "\r\n"),
        new SavedAs("UTF-16LE", false, "\r\n"),
        new SavedAs("UTF-16BE", true, "\n"));
  }

  public byte[] save(String text) {
    return ((withMark ? "\ufeff" : "") + text.replace("\n", lineEnd))
        .getBytes(Charset.forName(charset));
  }
}
