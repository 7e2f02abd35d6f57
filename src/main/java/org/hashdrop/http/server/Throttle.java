package org.hashdrop.http.server;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Paces callers so that together they move no more than a number of bytes a second. */
final class Throttle {
  /**
   * After a pause, callers may catch up by this much time, which compensates for the coarse timer.
   */
  private static final long BURST_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final double nanosPerByte;
  private final AtomicLong paidUntil = new AtomicLong(System.nanoTime());

  Throttle(long bytesPerSecond) {
    nanosPerByte = 1e9 / bytesPerSecond;
  }

  void pass(int bytes) {
    long now = System.nanoTime();
    long due =
        paidUntil.updateAndGet(
            paid -> Math.max(paid, now - BURST_NANOS) + (long) (bytes * nanosPerByte));
    LockSupport.parkNanos(due - now);
  }
}
