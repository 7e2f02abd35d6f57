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
 * Holds files back while the store is away. One that does not answer is asked with a listing, which
 * logs nothing. One that answers but takes no files is sent one file at a time, ever more rarely.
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

  /** Whether a file may go now. In an outage, this closes the gate behind it. */
  synchronized boolean admit() {
    boolean open = isOpen();
    if (open && failing) {
      trials++;
      pause();
    }
    return open;
  }

  /** Ends the pause that {@link #admit} began, after a file that met no trouble with the store. */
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

  /** Asks the store whether it is there, if that is in doubt and it is time to. */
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
      log.info("The store is back, and files in {} go again.", folder);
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
