package org.hashdrop.resumable.tus;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.memory.PartBuffer;

/**
 * A tus checkpoint, which the code calls a mark: an object that records an upload's offset. It
 * holds the bytes from {@code start} to {@code end}, which are not in an S3 part yet, and implies
 * that all earlier bytes are stored. Checkpoints are never overwritten, and an old one is deleted
 * only after a later one is stored, so the offset never decreases.
 *
 * @param crc CRC-32C of the checkpoint's own bytes
 * @param partsCheck the {@link PartsCheck} of the S3 parts before it
 */
@Internal
public record TusMark(long start, long end, long crc, long partsCheck) {
  static final TusMark BEGINNING = new TusMark(0, 0, 0, 0);

  private static final Pattern NAME =
      Pattern.compile("at-([0-9]{16})-([0-9]{16})-([0-9a-f]{8})-([0-9a-f]{16})");

  /** A checkpoint that says that all bytes before {@code offset} are in S3 parts. */
  static TusMark inParts(long offset, long partsCheck) {
    return new TusMark(offset, offset, 0, partsCheck);
  }

  static TusMark holding(long start, PartBuffer bytes, long partsCheck) {
    return new TusMark(start, start + bytes.size(), bytes.crc32c(), partsCheck);
  }

  static Optional<TusMark> parse(String name) {
    Matcher parts = NAME.matcher(name);
    return parts.matches()
        ? Optional.of(
            new TusMark(
                Long.parseLong(parts.group(2)),
                Long.parseLong(parts.group(1)),
                Long.parseLong(parts.group(3), 16),
                Long.parseUnsignedLong(parts.group(4), 16)))
        : Optional.empty();
  }

  /** Names sort by end, and then by start. */
  String name() {
    return String.format(Locale.ROOT, "at-%016d-%016d-%08x-%016x", end, start, crc, partsCheck);
  }

  long size() {
    return end - start;
  }
}
