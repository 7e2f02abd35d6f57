package org.hashdrop.memory;

import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.hashdrop.content.ProblemException;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Chooses which buffers to page out, and writes them to their swap on background threads. */
final class Pager {
  private static final int WRITES_AT_ONCE = 32;

  /** Paging pauses this long after a write has failed with all its retries. */
  private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** A buffer younger than this is assumed to be filling fast, and to be full soon. */
  private static final long YOUNG_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Set<PartBuffer> buffers = ConcurrentHashMap.newKeySet();
  private final AtomicLong pageable = new AtomicLong();
  private final AtomicLong leaving = new AtomicLong();
  private final AtomicInteger writes = new AtomicInteger();
  private final AtomicBoolean choosing = new AtomicBoolean();
  private final LongAdder piecesWritten = new LongAdder();
  private final LongAdder bytesWritten = new LongAdder();
  private final LongSupplier excess;
  private final long leastPageable;
  private final Executor threads;
  private volatile @Nullable Failure failure;

  private record Failure(ProblemException cause, long at) {}

  /**
   * @param excess by how much the memory in use exceeds the target
   * @param leastPageable with less than this to page out, most memory is in S3 parts that are being
   *     sent, and waiting for them is cheaper than paging
   */
  Pager(LongSupplier excess, long leastPageable) {
    this.excess = excess;
    this.leastPageable = leastPageable;
    CustomizableThreadFactory factory = new CustomizableThreadFactory("pager-");
    factory.setDaemon(true);
    threads =
        new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 10, TimeUnit.SECONDS, new SynchronousQueue<>(), factory);
  }

  void watch(PartBuffer buffer) {
    buffers.add(buffer);
  }

  void forget(PartBuffer buffer) {
    buffers.remove(buffer);
  }

  void countPageable(long change) {
    pageable.addAndGet(change);
  }

  /** The memory that fast buffers are about to take. */
  long imminentDemand() {
    long now = System.nanoTime();
    return buffers.stream()
        .filter(buffer -> now - buffer.opened < YOUNG_NANOS)
        .mapToLong(PartBuffer::outstanding)
        .sum();
  }

  /** Starts enough writes to free the excess memory. The caller must hold no buffer's lock. */
  void pageOutExcess() {
    // If another thread is already choosing a buffer, move on. It checks again when it is done.
    boolean started = true;
    while (started && isNeeded() && choosing.compareAndSet(false, true)) {
      try {
        started = fullestAndSlowest().map(this::start).orElse(false);
      } finally {
        choosing.set(false);
      }
    }
  }

  private boolean isNeeded() {
    return excess.getAsLong() > leaving.get()
        && pageable.get() > leastPageable
        && writes.get() < WRITES_AT_ONCE
        && failureSince(System.nanoTime() - PAUSE_NANOS) == null;
  }

  private Optional<PartBuffer> fullestAndSlowest() {
    long now = System.nanoTime();
    PartBuffer best = null;
    double bestGain = 0;
    for (PartBuffer buffer : buffers) {
      double gain = buffer.pagingGain(now);
      if (gain > bestGain) {
        best = buffer;
        bestGain = gain;
      }
    }
    return Optional.ofNullable(best);
  }

  void pageOutAll(PartBuffer buffer) {
    for (boolean started = true; started; ) {
      started = failureSince(buffer.opened) == null && start(buffer);
    }
  }

  private boolean start(PartBuffer buffer) {
    PartBuffer.PageOut pageOut = buffer.beginPageOut();
    if (pageOut == null) {
      return false;
    }
    writes.incrementAndGet();
    leaving.addAndGet(pageOut.bytes);
    try {
      threads.execute(() -> write(pageOut));
    } catch (OutOfMemoryError noThreadToBeHad) {
      write(pageOut);
    }
    return true;
  }

  private void write(PartBuffer.PageOut pageOut) {
    try {
      pageOut.run();
      piecesWritten.increment();
      bytesWritten.add(pageOut.bytes);
    } catch (RuntimeException e) {
      failure = new Failure(ProblemException.from(e), System.nanoTime());
    } finally {
      leaving.addAndGet(-pageOut.bytes);
      writes.decrementAndGet();
    }
    pageOutExcess();
  }

  /** Why the last write failed, if that was after {@code nanoTime}. */
  @Nullable ProblemException failureSince(long nanoTime) {
    Failure last = failure;
    return last != null && last.at() - nanoTime > 0 ? last.cause() : null;
  }

  long piecesWritten() {
    return piecesWritten.sum();
  }

  long bytesWritten() {
    return bytesWritten.sum();
  }
}
