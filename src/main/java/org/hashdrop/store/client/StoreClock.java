package org.hashdrop.store.client;

import com.google.common.collect.Comparators;
import java.time.Instant;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/** The store's time, estimated from the Date header of its latest listing. It may run behind. */
@Internal
public final class StoreClock {
  private record Reading(Instant date, long nanos) {}

  private volatile @Nullable Reading latest;

  void note(Instant date) {
    latest = new Reading(date, System.nanoTime());
  }

  /** Returns the store's time, or this machine's time until the first listing. */
  public Instant now() {
    Reading reading = latest;
    return reading == null
        ? Instant.now()
        : reading.date().plusNanos(System.nanoTime() - reading.nanos());
  }

  /**
   * Returns the earlier of the store's time and this machine's time, so that one wrong clock cannot
   * make anything expire early.
   */
  public Instant reachedByBoth() {
    return Comparators.min(now(), Instant.now());
  }
}
