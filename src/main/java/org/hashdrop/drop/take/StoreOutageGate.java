package org.hashdrop.drop.take;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.store.Bucket;
import org.hashdrop.time.Backoff;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A circuit breaker that holds files back while the store is unavailable. A store that does not
 * respond is probed with a listing, which logs nothing. A store that responds but fails uploads is
 * sent one file at a time, with backoff.
 */
@Internal
public final class StoreOutageGate {
  private static final Logger log = LoggerFactory.getLogger(StoreOutageGate.class);
  private static final Backoff BACKOFF =
      new Backoff(Duration.ofMillis(500), Duration.ofSeconds(16));

  private final Bucket bucket;
  private final String folder;

  @GuardedBy("this")
  private boolean failing;

  @GuardedBy("this")
  private boolean answers = true;

  @GuardedBy("this")
  private boolean reported;

  @GuardedBy("this")
  private int trials;

  @GuardedBy("this")
  private long pausedUntil;

  public StoreOutageGate(Bucket bucket, String folder) {
    this.bucket = bucket;
    this.folder = folder;
  }

  synchronized boolean isOpen() {
    return !failing || (answers && isPauseOver());
  }

  /** Whether a file may be sent now. During an outage, the next file must then wait for a pause. */
  synchronized boolean admit() {
    boolean open = isOpen();
    if (open && failing) {
      trials++;
      pause();
    }
    return open;
  }

  /** Ends the pause that {@link #admit} started, after an attempt that had no store error. */
  synchronized void passed() {
    if (failing && answers) {
      trials = Math.max(0, trials - 1);
      pausedUntil = System.nanoTime();
    }
  }

  synchronized void failed() {
    failing = true;
    answers = false;
    pause();
  }

  synchronized void succeeded() {
    failing = false;
    answers = true;
    trials = 0;
  }

  /** Probes the store, if it has failed and the pause is over. */
  void probe() {
    synchronized (this) {
      if (answers || !isPauseOver()) {
        return;
      }
    }
    try {
      bucket.requireAnswer();
      answered();
    } catch (ProblemException e) {
      silent(e);
    }
  }

  private synchronized void answered() {
    answers = true;
    if (reported) {
      reported = false;
      log.info("The store is back, and files in {} are being picked up again.", folder);
      succeeded();
    }
  }

  private synchronized void silent(ProblemException failure) {
    if (!reported) {
      reported = true;
      log.warn("Files stay in {} until the store is back. {}", folder, failure.forLog());
    }
    trials = 1;
    pause();
  }

  @GuardedBy("this")
  private void pause() {
    pausedUntil = System.nanoTime() + BACKOFF.after(trials).toNanos();
  }

  @GuardedBy("this")
  private boolean isPauseOver() {
    return System.nanoTime() - pausedUntil >= 0;
  }
}
