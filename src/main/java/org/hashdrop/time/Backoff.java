package org.hashdrop.time;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.hashdrop.content.Internal;

/** Pauses that double after each failure, from {@code first} up to {@code longest}. */
@Internal
public record Backoff(Duration first, Duration longest) {
  /** The pause that follows so many earlier failures in a row. */
  public Duration after(int earlierFailures) {
    Duration doubled = first.multipliedBy(1L << Math.min(earlierFailures, 20));
    return doubled.compareTo(longest) < 0 ? doubled : longest;
  }

  /** Up to a quarter shorter, so that those who failed together do not try again together. */
  public Duration jitteredAfter(int earlierFailures) {
    Duration pause = after(earlierFailures);
    return pause.minusNanos(ThreadLocalRandom.current().nextLong(pause.toNanos() / 4 + 1));
  }
}
