package org.hashdrop.time;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.hashdrop.content.Internal;

/** Lets one caller through in each period, for a log line that would otherwise repeat. */
@Internal
public final class OncePer {
  private final long periodNanos;
  private final AtomicLong next = new AtomicLong(System.nanoTime());

  public OncePer(Duration period) {
    periodNanos = period.toNanos();
  }

  public boolean isDue() {
    long now = System.nanoTime();
    long due = next.get();
    return now - due >= 0 && next.compareAndSet(due, now + periodNanos);
  }
}
