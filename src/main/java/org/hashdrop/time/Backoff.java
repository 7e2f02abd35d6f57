package org.hashdrop.time;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.hashdrop.content.Internal;

/**
 * Exponential backoff: the pause doubles after each failure, from {@code first} up to {@code
 * longest}.
 */
@Internal
public record Backoff(Duration first, Duration longest) {
  /** The pause before the next retry, given the number of earlier consecutive failures. */
  public Duration after(int earlierFailures) {
    Duration doubled = first.multipliedBy(1L << Math.min(earlierFailures, 20));
    return doubled.compareTo(longest) < 0 ? doubled : longest;
  }

  /** The pause with jitter: up to a quarter shorter, so that callers do not all retry together. */
  public Duration jitteredAfter(int earlierFailures) {
    Duration pause = after(earlierFailures);
    return pause.minusNanos(ThreadLocalRandom.current().nextLong(pause.toNanos() / 4 + 1));
  }
}
