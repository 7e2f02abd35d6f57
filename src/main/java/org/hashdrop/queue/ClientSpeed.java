package org.hashdrop.queue;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.Internal;

/** Measures one transfer's speed, counting only the time spent waiting for its client. */
@Internal
public final class ClientSpeed {
  /** How long a client must have kept us waiting before its speed is evaluated. */
  static final long WINDOW_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final long leastBytesPerSecond;

  @GuardedBy("this")
  private boolean waiting;

  @GuardedBy("this")
  private long waitingSince;

  @GuardedBy("this")
  private long windowNanos;

  @GuardedBy("this")
  private long windowBytes;

  @GuardedBy("this")
  private boolean lastWindowSlow;

  ClientSpeed(long leastBytesPerSecond) {
    this.leastBytesPerSecond = leastBytesPerSecond;
  }

  public synchronized void beginWait() {
    waiting = true;
    waitingSince = System.nanoTime();
  }

  /** {@code bytes} is how many the client sent or received during this wait. */
  public synchronized void endWait(int bytes) {
    waiting = false;
    windowNanos += System.nanoTime() - waitingSince;
    windowBytes += bytes;
    if (windowNanos >= WINDOW_NANOS) {
      lastWindowSlow = isUnderLeastRate(windowBytes, windowNanos);
      windowNanos = 0;
      windowBytes = 0;
    }
  }

  /** True during a wait for a client that is below the minimum rate. */
  public synchronized boolean isSlow() {
    long nanos = windowNanos + System.nanoTime() - waitingSince;
    return waiting
        && (lastWindowSlow || nanos >= WINDOW_NANOS)
        && isUnderLeastRate(windowBytes, nanos);
  }

  private boolean isUnderLeastRate(long bytes, long nanos) {
    return bytes < leastBytesPerSecond * (nanos / 1e9);
  }
}
