package org.hashdrop.trail;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import com.google.common.util.concurrent.RateLimiter;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.time.Backoff;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gathers entries into batches, and decides when each batch is written. When the trail is idle, an
 * entry that an upload waits for is written immediately. Under load, uploads share a request.
 */
final class BatchQueue implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(BatchQueue.class);

  /** Several concurrent writes, so that one slow request does not delay every upload. */
  private static final int MOST_WRITES = 4;

  /**
   * A batch waits until as many uploads have joined it as were waiting recently, up to this many.
   */
  private static final int MOST_COMPANY = 12;

  /** A batch stops waiting for more uploads this long after the previous batch was sent. */
  private static final long COMPANY_NANOS = TimeUnit.MILLISECONDS.toNanos(15);

  private static final long LONGEST_OPEN_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int LARGEST_BATCH = 128 * Sizes.KIB;
  private static final int MOST_HELD = 4 * Sizes.MIB;
  private static final Backoff AFTER_FAILURE =
      new Backoff(Duration.ofMillis(500), Duration.ofSeconds(10));
  private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(5);

  private final BatchWriter writer;
  private final Executor threads;
  private final Counter dropped;
  private final RateLimiter warnings = RateLimiter.create(1.0 / 10);

  @GuardedBy("this")
  private final Deque<PendingBatch> sealed = new ArrayDeque<>();

  @GuardedBy("this")
  private final List<PendingBatch> writing = new ArrayList<>();

  @GuardedBy("this")
  private @Nullable PendingBatch open;

  @GuardedBy("this")
  private int held;

  @GuardedBy("this")
  private int waiters;

  @GuardedBy("this")
  private int company;

  @GuardedBy("this")
  private long lastStart = System.nanoTime() - COMPANY_NANOS;

  @GuardedBy("this")
  private int failures;

  @GuardedBy("this")
  private long pausedUntil = System.nanoTime();

  @GuardedBy("this")
  private boolean closed;

  BatchQueue(BatchWriter writer, Executor threads, MeterRegistry meters) {
    this.writer = writer;
    this.threads = threads;
    dropped =
        Counter.builder("hashdrop.trail.dropped")
            .description("Activity entries that were lost because the store did not accept them")
            .register(meters);
  }

  void start() {
    Thread timer = new Thread(this::startBatchesWhenDue, "activity-trail");
    timer.setDaemon(true);
    timer.start();
  }

  /**
   * Queues an entry without waiting. During an outage, entries are kept in memory up to a limit.
   */
  synchronized void add(PendingBatch.Prepared entry) {
    if (closed || held > MOST_HELD) {
      dropped.increment();
    } else {
      append(entry, 0);
    }
  }

  /** Queues an entry to be written soon. The returned Runnable waits until it is in the bucket. */
  Runnable addUrgently(PendingBatch.Prepared entry) {
    CompletableFuture<Void> written;
    synchronized (this) {
      if (closed) {
        throw stopping();
      }
      written = append(entry, 1).written;
    }
    return () -> {
      try {
        written.join();
      } catch (CompletionException e) {
        // Each upload reports its own failure.
        ProblemException shared = ProblemException.from(e);
        throw shared.problem().because(shared.detail(), shared);
      }
    };
  }

  @GuardedBy("this")
  private PendingBatch append(PendingBatch.Prepared entry, int waiting) {
    PendingBatch batch = requireNonNullElseGet(open, PendingBatch::new);
    open = batch;
    batch.add(entry);
    batch.waiters += waiting;
    held += entry.json().length();
    waiters += waiting;
    company = Math.max(company, waiters);
    if (batch.characters > LARGEST_BATCH) {
      seal();
    }
    startDueBatches();
    if (batch.items.size() == 1 || batch.waiters == waiting) {
      notifyAll();
    }
    return batch;
  }

  @GuardedBy("this")
  private void seal() {
    if (open != null) {
      sealed.addLast(open);
      open = null;
    }
  }

  private synchronized void startBatchesWhenDue() {
    try {
      while (!closed) {
        startDueBatches();
        if (open == null && sealed.isEmpty()) {
          wait();
        } else {
          wait(open != null && open.waiters > 0 ? 2 : 50);
        }
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
  }

  @GuardedBy("this")
  private void startDueBatches() {
    long now = System.nanoTime();
    if (open != null
        && (now - open.openedNanos > LONGEST_OPEN_NANOS
            || (open.waiters > 0 && hasWaitedEnough(open, now)))) {
      seal();
    }
    while (!sealed.isEmpty() && writing.size() < MOST_WRITES) {
      PendingBatch next =
          waiters == 0
              ? null
              : sealed.stream().filter(batch -> batch.waiters > 0).findFirst().orElse(null);
      // Batches left over from an outage are written one at a time, and only when no upload is
      // waiting for a write.
      if (next == null
          && (now - pausedUntil < 0 || writing.size() >= (failures > 0 ? 1 : MOST_WRITES - 1))) {
        return;
      }
      begin(requireNonNullElse(next, sealed.element()), now);
    }
  }

  @GuardedBy("this")
  private boolean hasWaitedEnough(PendingBatch batch, long now) {
    return writing.size() < MOST_WRITES
        && (now - lastStart >= COMPANY_NANOS
            || (writing.isEmpty() && batch.waiters >= Math.min(company, MOST_COMPANY)));
  }

  @GuardedBy("this")
  private void begin(PendingBatch batch, long now) {
    sealed.remove(batch);
    writing.add(batch);
    boolean awaited = batch.waiters > 0;
    if (awaited) {
      lastStart = now;
      company = waiters;
    }
    threads.execute(
        () -> {
          try {
            writer.write(batch, awaited);
            succeeded(batch);
          } catch (RuntimeException | Error e) {
            failed(batch, ProblemException.from(e));
          }
        });
  }

  private synchronized void succeeded(PendingBatch batch) {
    writing.remove(batch);
    held -= batch.characters;
    waiters -= batch.waiters;
    failures = 0;
    pausedUntil = System.nanoTime();
    batch.written.complete(null);
    startDueBatches();
    notifyAll();
  }

  /** Queues the batch for a retry. Its uploads now fail, but its entries are still true. */
  private synchronized void failed(PendingBatch batch, ProblemException failure) {
    if (warnings.tryAcquire()) {
      log.warn(
          "The activity trail cannot be written. The write will be retried. {}", failure.forLog());
    }
    writing.remove(batch);
    sealed.addFirst(batch);
    sealed.forEach(waiting -> release(waiting, failure));
    while (held > MOST_HELD && !sealed.isEmpty()) {
      PendingBatch newest = sealed.removeLast();
      held -= newest.characters;
      dropped.increment(newest.items.size());
    }
    pausedUntil = System.nanoTime() + AFTER_FAILURE.after(failures++).toNanos();
    notifyAll();
  }

  @GuardedBy("this")
  private void release(PendingBatch batch, ProblemException failure) {
    waiters -= batch.waiters;
    batch.waiters = 0;
    batch.written.completeExceptionally(failure);
  }

  /** Writes what has been added so far. False if that is not done within {@code patience}. */
  synchronized boolean flush(Duration patience) {
    seal();
    List<PendingBatch> wanted = Stream.concat(sealed.stream(), writing.stream()).toList();
    long deadline = System.nanoTime() + patience.toNanos();
    try {
      for (startDueBatches();
          !Collections.disjoint(wanted, writing) || !Collections.disjoint(wanted, sealed); ) {
        if (failures > 0 || System.nanoTime() - deadline >= 0) {
          return false;
        }
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private static ProblemException stopping() {
    return Problem.NOT_READY.because("The service is stopping. Try again shortly.");
  }

  @Override
  public synchronized void close() {
    failures = 0;
    pausedUntil = System.nanoTime();
    if (!flush(CLOSE_PATIENCE)) {
      log.warn("Some entries of the activity trail could not be written before shutdown.");
    }
    closed = true;
    seal();
    sealed.forEach(batch -> release(batch, stopping()));
    sealed.clear();
    notifyAll();
  }
}
