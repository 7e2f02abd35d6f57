package org.hashdrop.trail;

import com.google.common.base.Strings;
import com.google.common.primitives.Longs;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.time.UniqueTimestamps;

/**
 * The key of a batch: {@code activity/entries/<countdown>-<tag>-<summary>}.
 *
 * @param countdown the batch's time as a decreasing number, so that the newest is listed first
 * @param tag 8 hex digits that distinguish two batches with the same timestamp
 */
record BatchKey(long countdown, String tag, Summary summary) {
  static final long MOST_COUNTDOWN = 9_999_999_999_999_999L;
  static final NumberedKeys ALL = new NumberedKeys("activity/entries/", 16);
  private static final Pattern END = Pattern.compile("-([0-9a-f]{8})-([0-9a-f]{32})");

  /** The countdown for a time. Times outside the years 1970 to 2286 are clamped to that range. */
  static long countdownAt(Instant time) {
    long seconds =
        Longs.constrainToRange(time.getEpochSecond(), -1, MOST_COUNTDOWN / 1_000_000 + 1);
    return Longs.constrainToRange(
        MOST_COUNTDOWN - seconds * 1_000_000 - time.getNano() / 1000, 0, MOST_COUNTDOWN);
  }

  /** Empty for an object that something else has put there. */
  static Optional<BatchKey> parse(NumberedKeys.Key key) {
    Matcher end = END.matcher(key.rest());
    return end.matches()
        ? Optional.of(new BatchKey(key.number(), end.group(1), Summary.parse(end.group(2))))
        : Optional.empty();
  }

  Instant time() {
    return UniqueTimestamps.toInstant(MOST_COUNTDOWN - countdown);
  }

  /** A string that sorts in the same order as the keys. */
  String stamp() {
    return Strings.padStart(Long.toString(countdown), 16, '0') + tag;
  }

  @Override
  public String toString() {
    return ALL.key(countdown) + "-" + tag + "-" + summary;
  }
}
