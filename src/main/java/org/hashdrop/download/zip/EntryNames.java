package org.hashdrop.download.zip;

import java.util.regex.Pattern;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Sha256;

/** Turns stored names into paths that unpack inside their folder. */
final class EntryNames {
  /** Matches what Windows would read as a separator, a drive or the parent folder. */
  private static final Pattern UNSAFE =
      Pattern.compile("[\\p{Cc}\\\\]|(?<=^[A-Za-z]):|(?<![^/])[. ]+(?![^/])");

  private EntryNames() {}

  /**
   * Returns a safe path. A path that had to be changed gets a hash suffix, so that it cannot
   * collide with another entry.
   *
   * @param isAlsoFolder true if other names start with this name and a slash
   */
  static String of(String path, boolean isAlsoFolder) {
    String safe = UNSAFE.matcher(path).replaceAll("_");
    return safe.equals(path) && !isAlsoFolder
        ? path
        : new FileName(safe).withTag(Sha256.ofText(path).hex().substring(0, 8), 0).text();
  }
}
