package org.hashdrop.time;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.hashdrop.content.Internal;

/** The time in microseconds, never the same twice in one process, so that it can order events. */
@Internal
public final class UniqueTimestamps {
  private static final AtomicLong last = new AtomicLong();

  private UniqueTimestamps() {}

  public static long nextMicros() {
    long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    return last.updateAndGet(before -> Math.max(before + 1, now));
  }

  public static Instant toInstant(long micros) {
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }
}
