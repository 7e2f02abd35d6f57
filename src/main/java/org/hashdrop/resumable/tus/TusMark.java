package org.hashdrop.resumable.tus;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.memory.PartBuffer;

/**
 * An object that proves an offset. It holds the bytes from {@code start} to {@code end}, which are
 * not in a part yet, and vouches for the marks and parts before them. Marks are never rewritten; an
 * old one is deleted only after a further one is stored, so the greatest end never goes back.
 *
 * @param crc CRC-32C of the mark's own bytes
 * @param partsCheck the {@link PartsCheck} of the parts before it
 */
@Internal
public record TusMark(long start, long end, long crc, long partsCheck) {
  static final TusMark BEGINNING = new TusMark(0, 0, 0, 0);

  private static final Pattern NAME =
      Pattern.compile("at-([0-9]{16})-([0-9]{16})-([0-9a-f]{8})-([0-9a-f]{16})");

  /** Says that all bytes before {@code offset} are in parts. */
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
