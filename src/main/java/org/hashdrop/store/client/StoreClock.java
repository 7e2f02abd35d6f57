package org.hashdrop.store.client;

import com.google.common.collect.Comparators;
import java.time.Instant;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/** The store's time, from the Date of its latest listing. It errs on the early side. */
@Internal
public final class StoreClock {
  private record Reading(Instant date, long nanos) {}

  private volatile @Nullable Reading latest;

  void note(Instant date) {
    latest = new Reading(date, System.nanoTime());
  }

  /** This machine's time, until the store has told its own. */
  public Instant now() {
    Reading reading = latest;
    return reading == null
        ? Instant.now()
        : reading.date().plusNanos(System.nanoTime() - reading.nanos());
  }

  /**
   * A time that both the store and this machine have reached, so that one wrong clock ends nothing
   * early.
   */
  public Instant reachedByBoth() {
    return Comparators.min(now(), Instant.now());
  }
}
