package org.hashdrop.store;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.ProblemException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Shows every node's sweep that long-running work is still moving, by touching an object in its
 * workspace. Work that ends within a quarter of the sweep age costs no call.
 */
public final class Heartbeats implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Heartbeats.class);

  private final Bucket bucket;
  private final StoreThreads threads;
  private final long periodNanos;
  private final Set<Hold> holds = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(new CustomizableThreadFactory("heartbeat-"));

  @SuppressWarnings("FutureReturnValueIgnored") // Each beat catches its own failure.
  Heartbeats(Bucket bucket, StoreThreads threads, Duration sweepAge) {
    this.bucket = bucket;
    this.threads = threads;
    this.periodNanos = sweepAge.toNanos() / 4;
    timer.scheduleWithFixedDelay(this::beatAll, periodNanos, periodNanos, TimeUnit.NANOSECONDS);
  }

  /** Keeps the workspace that owns {@code key} from the sweep until the hold is closed. */
  public Hold hold(String key) {
    Hold hold = new Hold(Workspace.owning(key).orElseThrow().key("alive"));
    holds.add(hold);
    return hold;
  }

  private void beatAll() {
    long now = System.nanoTime();
    threads.forEach(
        holds.stream().filter(hold -> now - hold.since >= periodNanos).toList(), Hold::beat);
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }

  /** One piece of work in progress. */
  public final class Hold implements AutoCloseable {
    private final long since = System.nanoTime();
    private final String key;
    private boolean written;

    private Hold(String key) {
      this.key = key;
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
        log.warn("A heartbeat failed. {}", e.detail());
      }
    }
  }
}
