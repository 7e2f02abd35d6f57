package org.hashdrop.drop.take;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Digests;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.drop.find.Marker;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.io.TextFiles;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The checksum that a done file such as a.csv.sha256 gives for a file, in the format of sha256sum,
 * BSD, certutil or PowerShell.
 */
final class ChecksumMarker {
  private static final Logger log = LoggerFactory.getLogger(ChecksumMarker.class);
  private static final int MOST_BYTES = Sizes.MIB;

  private final Marker marker;
  private final byte[] bytes;
  private final String algorithm;
  private final Optional<String> expected;

  private ChecksumMarker(Marker marker, byte[] bytes, String algorithm, Optional<String> expected) {
    this.marker = marker;
    this.bytes = bytes;
    this.algorithm = algorithm;
    this.expected = expected;
  }

  /** Empty if the done file is not a checksum file, or is a list that leaves this file out. */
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
    List<String> lines = TextFiles.decode(bytes).lines().filter(hex.asPredicate()).toList();
    String directory = Folder.parent(marker.path());
    String name =
        RawNames.readable(origin.substring(directory.isEmpty() ? 0 : directory.length() + 1));
    Optional<String> expected =
        hashOf(lines, hex, "(\\./)?" + Pattern.quote(FileNames.normalize(name)));
    // The sender may have hashed it from another directory, or from a pipe.
    expected =
        expected.or(
            () ->
                hashOf(
                    lines,
                    hex,
                    "(.*/)?" + Pattern.quote(FileNames.normalize(Folder.lastSegment(name)))));
    if (expected.isEmpty()
        && lines.size() == 1
        && (!marker.shared() || hex.matcher(lines.get(0)).replaceFirst("").matches("[\\s*-]*"))) {
      expected = hex.matcher(lines.get(0)).results().findFirst().map(MatchResult::group);
    }
    if (expected.isEmpty() && marker.shared() && !lines.isEmpty()) {
      log.warn(
          "{} is picked up without checksum verification, since {} has no checksum for it.",
          Json.quote(RawNames.readable(origin)),
          Json.quote(RawNames.readable(marker.path())));
      return Optional.empty();
    }
    return Optional.of(new ChecksumMarker(marker, bytes, algorithm.get(), expected));
  }

  /** The hash in the one line whose path matches. */
  private static Optional<String> hashOf(List<String> lines, Pattern hex, String path) {
    Pattern naming =
        Pattern.compile(
            "(?iu).*?(?<before>%s)\\s+\\*?%s\\s*|\\S+ ?\\(%2$s\\) ?= *(?<after>%1$s)\\s*"
                .formatted(hex.pattern(), path));
    List<String> hashes =
        lines.stream()
            .map(line -> naming.matcher(FileNames.normalize(line).replace('\\', '/')))
            .filter(Matcher::matches)
            .map(line -> requireNonNullElse(line.group("before"), line.group("after")))
            .distinct()
            .toList();
    return hashes.size() == 1 ? Optional.of(hashes.get(0)) : Optional.empty();
  }

  MessageDigest newDigest() {
    return Digests.of(algorithm);
  }

  /** Returns the error for a checksum mismatch, or null if the file matches. */
  @Nullable ProblemException contradiction(MessageDigest ofFile) {
    String found = HexFormat.of().formatHex(ofFile.digest());
    if (expected.filter(found::equalsIgnoreCase).isPresent()) {
      return null;
    }
    return Problem.DIGEST_MISMATCH.because(
        "The file's %s is %s, but its done file %s has %s. Nothing was stored."
            .formatted(
                algorithm,
                found,
                Json.quote(RawNames.readable(marker.path())),
                expected.orElse("no checksum for it")));
  }

  /** Puts a copy beside the refused file, since other files may still need the done file itself. */
  void copyBeside(Folder folder, String failedFile) throws IOException {
    String copy = Folder.join(Folder.parent(failedFile), Folder.lastSegment(marker.path()));
    if (folder.stat(copy).isEmpty()) {
      folder.write(copy, bytes);
    }
  }
}
