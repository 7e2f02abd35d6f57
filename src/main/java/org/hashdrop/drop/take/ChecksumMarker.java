package org.hashdrop.drop.take;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.hashdrop.content.Digests;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.content.Texts;
import org.hashdrop.drop.find.Marker;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.RawNames;
import org.jspecify.annotations.Nullable;

/**
 * What a marker such as a.csv.sha256 says of its file, in the form of sha256sum, BSD, certutil or
 * PowerShell.
 */
final class ChecksumMarker {
  private static final int MOST_BYTES = Sizes.MIB;

  final Marker marker;
  private final byte[] bytes;
  private final String algorithm;
  private final Optional<String> expected;

  private ChecksumMarker(Marker marker, byte[] bytes, String algorithm, Optional<String> expected) {
    this.marker = marker;
    this.bytes = bytes;
    this.algorithm = algorithm;
    this.expected = expected;
  }

  /** Empty if the marker is of another kind, or is a list that leaves this file out. */
  static Optional<ChecksumMarker> read(Folder folder, Marker marker, String origin)
      throws IOException {
    Optional<String> algorithm = marker.algorithm();
    if (algorithm.isEmpty()) {
      return Optional.empty();
    }
    byte[] bytes;
    try (InputStream in = folder.open(marker.path())) {
      bytes = in.readNBytes(MOST_BYTES);
    }
    Pattern hex =
        Pattern.compile(
            "\\b\\p{XDigit}{" + 2 * Digests.of(algorithm.get()).getDigestLength() + "}\\b");
    List<String> lines = Texts.decode(bytes).lines().filter(hex.asPredicate()).toList();
    String directory = Folder.parent(marker.path());
    String name =
        RawNames.readable(origin.substring(directory.isEmpty() ? 0 : directory.length() + 1));
    Pattern naming =
        Pattern.compile(
            "(?iu)(\\s\\*?|\\()(\\./|/.*/|[a-z]:/(.*/)?)?"
                + Pattern.quote(FileNames.normalize(name))
                + "(\\s*$|\\) ?=)");
    Optional<String> line =
        lines.stream()
            .filter(each -> naming.matcher(FileNames.normalize(each).replace('\\', '/')).find())
            .findFirst();
    if (line.isEmpty()
        && lines.size() == 1
        && (!marker.shared() || hex.matcher(lines.get(0).strip()).matches())) {
      line = Optional.of(lines.get(0));
    }
    if (line.isEmpty() && marker.shared() && !lines.isEmpty()) {
      return Optional.empty();
    }
    // A filename can look like a hash too, so the name is taken out first.
    Optional<String> expected =
        line.flatMap(
                found -> hex.matcher(naming.matcher(found).replaceAll(" ")).results().findFirst())
            .map(MatchResult::group);
    return Optional.of(new ChecksumMarker(marker, bytes, algorithm.get(), expected));
  }

  MessageDigest newDigest() {
    return Digests.of(algorithm);
  }

  /** Null if the file is the one that the marker means. */
  @Nullable ProblemException contradiction(MessageDigest ofFile) {
    String found = HexFormat.of().formatHex(ofFile.digest());
    if (expected.filter(found::equalsIgnoreCase).isPresent()) {
      return null;
    }
    return Problem.DIGEST_MISMATCH.because(
        "The file's %s is %s, but its marker %s has %s. Nothing was stored."
            .formatted(
                algorithm,
                found,
                Json.quote(RawNames.readable(marker.path())),
                expected.orElse("none for it")));
  }

  /** Puts a copy beside the refused file, since the marker itself may still release others. */
  void copyBeside(Folder folder, String failedFile) throws IOException {
    String copy = Folder.join(Folder.parent(failedFile), Folder.lastSegment(marker.path()));
    if (folder.stat(copy).isEmpty()) {
      folder.write(copy, bytes);
    }
  }
}
