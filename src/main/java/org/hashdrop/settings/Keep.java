package org.hashdrop.settings;

import com.google.common.base.Preconditions;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.DurationStyle;

/** How long files are kept. {@code time} is null for forever. */
@Internal
public record Keep(@Nullable Duration time) {
  public static final Keep FOREVER = new Keep(null);
  private static final String FOREVER_WORD = "forever";
  private static final Duration LONGEST = Duration.ofDays(36_500);

  public Keep {
    Preconditions.checkArgument(
        time == null || (time.toSeconds() >= 1 && time.compareTo(LONGEST) <= 0));
  }

  /** Spring calls this to parse a setting. An empty value counts as unset. */
  public static @Nullable Keep valueOf(String text) {
    if (text.isBlank()) {
      return null;
    }
    return text.equalsIgnoreCase(FOREVER_WORD)
        ? FOREVER
        : new Keep(DurationStyle.detectAndParse(text));
  }

  /** When a file expires, rounded up to a second. It is {@link Instant#MAX} for forever. */
  public Instant endOf(Instant stored) {
    return time == null
        ? Instant.MAX
        : stored.plus(time).plusNanos(999_999_999).truncatedTo(ChronoUnit.SECONDS);
  }

  /** The time in the syntax of a setting, such as 90d. */
  @Override
  public String toString() {
    if (time == null) {
      return FOREVER_WORD;
    }
    if (time.equals(Duration.ofDays(time.toDays()))) {
      return time.toDays() + "d";
    }
    return time.equals(Duration.ofHours(time.toHours()))
        ? time.toHours() + "h"
        : time.toSeconds() + "s";
  }
}
