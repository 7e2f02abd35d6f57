package org.hashdrop.drop.find;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.Folder;

/**
 * A done file: a file with which a sender says that other files are complete. It "releases" those
 * files to be picked up. The code and the settings call it a marker.
 *
 * @param shared whether it may release more than one file
 */
@Internal
public record Marker(String path, boolean shared) {
  private static final Pattern OF_CHECKSUMS =
      Pattern.compile("(?is)(?:.*\\.)?(md5|sha1|sha256|sha384|sha512)(?:sums?)?(?:\\.txt)?");

  /** Java's name for the hash algorithm, if the done file is named like a checksum file. */
  public Optional<String> algorithm() {
    Matcher name = OF_CHECKSUMS.matcher(Folder.lastSegment(path));
    return name.matches()
        ? Optional.of(name.group(1).toUpperCase(Locale.ROOT).replace("SHA", "SHA-"))
        : Optional.empty();
  }
}
