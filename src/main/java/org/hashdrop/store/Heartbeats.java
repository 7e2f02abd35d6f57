package org.hashdrop.store;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.ProblemException;
import org.hashdrop.settings.SweepSettings;
import org.hashdrop.time.Ticker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Shows every node's sweep that long-running work is still active, by writing an empty object in
 * its workspace. Work that ends within a quarter of the sweep age makes no call.
 */
@Component
public final class Heartbeats implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Heartbeats.class);

  /**
   * The prefix of a heartbeat object's name. Each {@link Hold} deletes its own object when closed.
   */
  public static final String NAME = "alive";

  /** Shorter than the sweep's safety margin of one second. */
  private static final long SOON_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  private final Bucket bucket;
  private final StoreThreads threads;
  private final long periodNanos;
  private final Set<Hold> holds = ConcurrentHashMap.newKeySet();
  private final Ticker timer;

  Heartbeats(Bucket bucket, StoreThreads threads, SweepSettings sweep) {
    this.bucket = bucket;
    this.threads = threads;
    this.periodNanos = sweep.age().toNanos() / 4;
    long tick = Math.min(periodNanos, SOON_NANOS) / 2;
    timer = new Ticker("heartbeat", Duration.ofNanos(tick), this::beatAll);
  }

  /** Protects the workspace that owns {@code key} from the sweep until the result is closed. */
  public Hold hold(String key) {
    return hold(key, periodNanos);
  }

  /** Protects a workspace that has been idle since {@code lastWritten}, and may soon expire. */
  public Hold holdResumed(String key, Instant lastWritten) {
    Hold hold = hold(key);
    if (Duration.between(lastWritten, Instant.now()).compareTo(Duration.ofNanos(periodNanos)) > 0) {
      hold.beat();
    }
    return hold;
  }

  /** Protects a workspace of unknown age. Unless the work is very brief, a heartbeat is written. */
  public Hold holdResumed(String key) {
    return hold(key, Math.min(periodNanos, SOON_NANOS));
  }

  private Hold hold(String key, long firstBeatNanos) {
    String name = NAME + "-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    Hold hold = new Hold(Workspace.owning(key).orElseThrow().key(name), firstBeatNanos);
    holds.add(hold);
    return hold;
  }

  private void beatAll() {
    long now = System.nanoTime();
    for (Hold hold : holds) {
      if (now - hold.due >= 0) {
        hold.due = now + periodNanos;
        try {
          threads.execute(hold::beat);
        } catch (OutOfMemoryError noThreadToBeHad) {
          hold.beat();
        }
      }
    }
  }

  @Override
  public void close() {
    timer.close();
  }

  /** The heartbeat of one running task. It is unrelated to the holds of garbage collection. */
  public final class Hold implements AutoCloseable {
    private final String key;
    private volatile long due;

    @GuardedBy("this")
    private boolean written;

    private Hold(String key, long firstBeatNanos) {
      this.key = key;
      this.due = System.nanoTime() + firstBeatNanos;
    }

    private synchronized void beat() {
      if (holds.contains(this)) {
        written = true;
        attempt(() -> bucket.touch(key));
      }
    }

    @Override
    public synchronized void close() {
      if (holds.remove(this) && written) {
        attempt(() -> bucket.delete(key));
      }
    }

    private void attempt(Runnable call) {
      try {
        call.run();
      } catch (ProblemException e) {
        log.warn("A heartbeat failed. {}", e.forLog());
      }
    }
  }
}
