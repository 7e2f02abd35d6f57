package org.hashdrop.store.embedded;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.Part;

/**
 * An S3 part of an open upload. All fields are in its file's name, so one rename commits it.
 *
 * @param stamp when it was written, in microseconds; it grows each time the part is written again
 * @param offset where its bytes are in the upload's data file, or null if its own file holds them
 */
record StoredPart(int number, long stamp, long size, @Nullable Long offset) {
  private static final Pattern NAME =
      Pattern.compile("(\\d{1,5})-(\\d{1,18})-(\\d{1,18})(?:-at-(\\d{1,18}))?");

  static Optional<StoredPart> parse(String fileName) {
    Matcher name = NAME.matcher(fileName);
    if (!name.matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new StoredPart(
            Integer.parseInt(name.group(1)),
            Long.parseLong(name.group(2)),
            Long.parseLong(name.group(3)),
            name.group(4) == null ? null : Long.valueOf(name.group(4))));
  }

  String fileName() {
    return number + "-" + stamp + "-" + size + (offset == null ? "" : "-at-" + offset);
  }

  boolean reachesPast(long dataSize) {
    return offset != null && size > 0 && offset + size > dataSize;
  }

  String eTag() {
    return "\"" + number + "." + stamp + "\"";
  }

  Instant modified() {
    return Instant.EPOCH.plus(stamp, ChronoUnit.MICROS);
  }

  Part describe() {
    return Part.builder()
        .partNumber(number)
        .size(size)
        .eTag(eTag())
        .lastModified(modified())
        .build();
  }
}
