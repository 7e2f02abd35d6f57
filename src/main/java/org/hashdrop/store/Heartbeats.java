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
 * Shows every node's sweep that long-running work is still moving, by touching an object in its
 * workspace. Work that ends within a quarter of the sweep age costs no call.
 */
@Component
public final class Heartbeats implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Heartbeats.class);

  /** The start of a heartbeat's name. Each hold has its own, which it deletes at its end. */
  public static final String NAME = "alive";

  /** Shorter than the second by which the sweep errs on the safe side. */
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

  /** Keeps the workspace that owns {@code key} from the sweep until the hold is closed. */
  public Hold hold(String key) {
    return hold(key, periodNanos);
  }

  /** For a workspace that has rested since {@code lastWritten}, and so may be about to expire. */
  public Hold holdResumed(String key, Instant lastWritten) {
    Hold hold = hold(key);
    if (Duration.between(lastWritten, Instant.now()).compareTo(Duration.ofNanos(periodNanos)) > 0) {
      hold.beat();
    }
    return hold;
  }

  /** For a workspace whose age is not known. Only a brief hold costs no call. */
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

  /** One piece of work in progress. */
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
