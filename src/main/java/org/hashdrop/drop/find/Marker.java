package org.hashdrop.drop.find;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.Folder;

/**
 * A file whose presence says that others are whole.
 *
 * @param shared whether it may release more files than one
 */
@Internal
public record Marker(String path, boolean shared) {
  private static final Pattern OF_CHECKSUMS =
      Pattern.compile("(?is)(?:.*\\.)?(md5|sha1|sha256|sha384|sha512)(?:sums?)?(?:\\.txt)?");

  /** Java's name for the digest that the marker holds, if its own name says that it holds one. */
  public Optional<String> algorithm() {
    Matcher name = OF_CHECKSUMS.matcher(Folder.lastSegment(path));
    return name.matches()
        ? Optional.of(name.group(1).toUpperCase(Locale.ROOT).replace("SHA", "SHA-"))
        : Optional.empty();
  }
}
