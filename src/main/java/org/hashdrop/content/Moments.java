package org.hashdrop.content;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicLong;

/** The time in microseconds, never the same twice in one process, so that it can order events. */
public final class Moments {
  private static final AtomicLong last = new AtomicLong();

  private Moments() {}

  public static long next() {
    long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    return last.updateAndGet(before -> Math.max(before + 1, now));
  }

  public static Instant toInstant(long moment) {
    return Instant.EPOCH.plus(moment, ChronoUnit.MICROS);
  }
}
