package org.hashdrop.trail;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;

/**
 * The position of one entry in the trail.
 *
 * @param stamp its batch's {@link BatchKey#stamp}
 * @param index its position in that batch
 */
@Internal
public record Cursor(String stamp, int index) {
  private static final Pattern TEXT = Pattern.compile("(\\d{16}[0-9a-f]{8})-(\\d{1,6})");

  public static Optional<Cursor> parse(String text) {
    Matcher parts = TEXT.matcher(text);
    return parts.matches()
        ? Optional.of(new Cursor(parts.group(1), Integer.parseInt(parts.group(2))))
        : Optional.empty();
  }

  long countdown() {
    return Long.parseLong(stamp.substring(0, 16));
  }

  /** Positive if this is the newer one. */
  int compareAge(Cursor other) {
    return stamp.equals(other.stamp)
        ? Integer.compare(index, other.index)
        : other.stamp.compareTo(stamp);
  }

  @Override
  public String toString() {
    return stamp + "-" + index;
  }
}
