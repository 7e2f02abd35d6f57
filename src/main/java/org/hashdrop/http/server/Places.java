package org.hashdrop.http.server;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hashdrop.content.Problem;

/** A limit on how many requests do something at once, with a short and fair queue. */
final class Places {
  private final Semaphore free;
  private final String refusal;
  private final AtomicBoolean turnedAway = new AtomicBoolean();

  Places(int count, String what) {
    this.free = new Semaphore(count, true);
    this.refusal =
        "Too many "
            + what
            + " are running. Try again shortly; UPLOAD_HTTP_MAX_TRANSFERS sets the limit.";
  }

  void take(Duration patience) {
    try {
      if (!free.tryAcquire(patience.toMillis(), TimeUnit.MILLISECONDS)) {
        turnedAway.set(true);
        throw Problem.BUSY.because(refusal);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Problem.NOT_READY.because("The service is stopping; try again.", e);
    }
  }

  void giveBack() {
    free.release();
  }

  /** True if someone waits, or was turned away since the last call. */
  boolean wereWanted() {
    return turnedAway.getAndSet(false) || free.hasQueuedThreads();
  }
}
