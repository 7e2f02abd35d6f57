package org.hashdrop.download.zip;

import java.util.regex.Pattern;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Sha256;

/** Turns stored names into paths that unpack inside their folder. */
final class EntryNames {
  /** Windows reads these as a separator, a drive or the folder above. */
  private static final Pattern UNSAFE =
      Pattern.compile("[\\p{Cc}\\\\]|(?<=^[A-Za-z]):|(?<![^/])[. ]+(?![^/])");

  private EntryNames() {}

  /**
   * A path that had to be changed gets a tag, which keeps it apart from any other.
   *
   * @param isAlsoFolder true if other names go on after this one and a slash
   */
  static String of(String path, boolean isAlsoFolder) {
    String safe = UNSAFE.matcher(path).replaceAll("_");
    return safe.equals(path) && !isAlsoFolder
        ? path
        : new FileName(safe).withTag(Sha256.ofText(path).hex().substring(0, 8), 0).text();
  }
}
