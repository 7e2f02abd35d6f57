package org.hashdrop.memory;

import java.time.Duration;
import java.util.Comparator;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * The memory budget: the limit that all transfer buffers of the process share.
 *
 * <p>An upload is charged for memory as its bytes arrive. Above seven eighths of the budget,
 * borrowed buffers are reclaimed and the {@link Pager} frees memory, so a waiting upload never
 * depends on another client's speed. The last sixteenth is reserved for small buffers.
 *
 * <p>This class uses no lock. With many runnable threads, each handover of a lock took long enough
 * to delay a small upload for seconds.
 */
public final class BufferBudget {
  /**
   * The heap needed outside the budget. The idle service uses 32 MiB, and the rest is for drop
   * folders, events and the garbage collector.
   */
  static final long REST_OF_HEAP = 48 * Sizes.MIB;

  private static final long SMALL = Sizes.MIB;

  /**
   * The memory reserved for each waiter that is further ahead in the queue. Without this reserve,
   * scarce memory is shared evenly, no upload fills an S3 part, and everything is paged.
   */
  private static final long TURN = Sizes.MIB;

  /**
   * How long an upload in progress waits while no memory is freed. It is waiting for store calls,
   * which have their own timeouts.
   */
  private static final Duration LONGEST_STANDSTILL = Duration.ofMinutes(2);

  private static final long RECHECK_NANOS = TimeUnit.SECONDS.toNanos(2);

  /**
   * The buffer that asks for memory.
   *
   * @param rank a timestamp; the earliest is served first
   * @param underWay whether its upload has bytes that a refusal would waste
   */
  record Claimant(long rank, long capacity, boolean underWay) {
    boolean isLarge() {
      return capacity > SMALL;
    }
  }

  private record Waiter(Claimant claimant, long bytes, long ticket, Thread thread) {}

  private static final Comparator<Waiter> SMALL_THEN_OLDEST =
      Comparator.comparing((Waiter waiter) -> waiter.claimant().isLarge())
          .thenComparingLong(waiter -> waiter.claimant().rank())
          .thenComparingLong(Waiter::ticket);

  final SegmentPool pool = new SegmentPool();
  final Pager pager;

  private final long capacity;
  private final Duration patience;
  private final Set<Runnable> borrowers = ConcurrentHashMap.newKeySet();
  private final AtomicLong used = new AtomicLong();
  private final AtomicLong peak = new AtomicLong();
  private final AtomicInteger waiting = new AtomicInteger();
  private final NavigableSet<Waiter> queue = new ConcurrentSkipListSet<>(SMALL_THEN_OLDEST);
  private final AtomicLong tickets = new AtomicLong();
  private volatile long lastFreed = System.nanoTime();

  /** {@code patience} is how long a new upload waits while no memory comes free. */
  public BufferBudget(long capacity, Duration patience) {
    this.capacity = capacity;
    this.patience = patience;
    this.pager = new Pager(this::excess, capacity / 3);
  }

  public long capacity() {
    return capacity;
  }

  /** The heap that is left for clients' connections. */
  public long spareHeap() {
    return Runtime.getRuntime().maxMemory() - capacity - REST_OF_HEAP;
  }

  public long used() {
    return used.get();
  }

  /** Returns the peak usage since the last call. */
  long takePeak() {
    return peak.getAndSet(used());
  }

  /** The largest buffer that stays in memory. */
  public long largestBuffer() {
    return (capacity - capacity / 8) / Sizes.MIB * Sizes.MIB;
  }

  /** True while someone waits for memory. */
  public boolean isContended() {
    return waiting.get() > 0;
  }

  /**
   * Opens a buffer of any size, which is charged to the budget as it is filled.
   *
   * @param previous the buffer of the upload's previous S3 part, if there was one
   */
  public PartBuffer open(long size, Swap swap, @Nullable PartBuffer previous) {
    PartBuffer buffer = new PartBuffer(this, swap, previous);
    buffer.growTo(size);
    pager.watch(buffer);
    return buffer;
  }

  /** True if one more buffer, which would only add speed, would cause no avoidable paging. */
  public boolean hasRoomFor(long size) {
    return !isContended()
        && (size > largestBuffer() || used() + pager.imminentDemand() + size <= largestBuffer());
  }

  /**
   * Reserves a buffer that stays in memory. It waits as long as memory is being freed, and
   * otherwise fails with a "busy" error.
   */
  public PartBuffer reserve(long size) {
    PartBuffer buffer = new PartBuffer(this, null, null);
    buffer.growTo(size);
    return buffer;
  }

  /** Reserves a buffer that only adds speed, or returns null if others need the room. */
  public @Nullable PartBuffer tryReserve(long size) {
    PartBuffer buffer = new PartBuffer(this, null, null);
    return buffer.tryResize(size) ? buffer : null;
  }

  /** Registers {@code giveBack}, which runs on another thread whenever memory runs short. */
  public void addBorrower(Runnable giveBack) {
    borrowers.add(giveBack);
  }

  public void removeBorrower(Runnable giveBack) {
    borrowers.remove(giveBack);
  }

  /**
   * How much memory must be freed. While uploads wait for memory, paging is not keeping up with
   * them. The target then drops from seven eighths of the budget to three quarters, minus one
   * segment for each waiting upload.
   */
  private long excess() {
    int waiters = waiting.get();
    return used()
        - (waiters == 0
            ? largestBuffer()
            : capacity * 3 / 4 - (long) waiters * SegmentPool.SEGMENT);
  }

  /** Reclaims borrowed buffers and starts paging if needed. The caller must hold no lock. */
  void freeMemoryIfShort() {
    if (isContended() || excess() > 0) {
      borrowers.forEach(Runnable::run);
      pager.pageOutExcess();
    }
  }

  boolean tryTake(long bytes) {
    return !isContended() && book(bytes, largestBuffer());
  }

  void take(long bytes, Claimant claimant) {
    Waiter self = new Waiter(claimant, bytes, tickets.incrementAndGet(), Thread.currentThread());
    if (takeInTurn(self)) {
      return;
    }
    long arrived = System.nanoTime();
    queue.add(self);
    waiting.incrementAndGet();
    try {
      for (freeMemoryIfShort(); !takeInTurn(self); freeMemoryIfShort()) {
        long left = patienceLeft(claimant, lastFreed - arrived > 0 ? lastFreed : arrived);
        LockSupport.parkNanos(Math.min(left, RECHECK_NANOS));
        if (Thread.currentThread().isInterrupted()) {
          throw Problem.NOT_READY.because("The service is stopping; try again.");
        }
      }
    } finally {
      queue.remove(self);
      waiting.decrementAndGet();
      callNext();
    }
  }

  private boolean takeInTurn(Waiter waiter) {
    long limit = limitFor(waiter);
    Iterator<Waiter> ahead = queue.headSet(waiter).iterator();
    while (limit >= used() && ahead.hasNext()) {
      limit -= keptFor(ahead.next());
    }
    return !ahead.hasNext() && book(waiter.bytes(), limit);
  }

  private long limitFor(Waiter waiter) {
    return capacity - (waiter.claimant().isLarge() ? capacity / 16 : 0);
  }

  private static long keptFor(Waiter waiter) {
    return Math.max(waiter.bytes(), Math.min(TURN, waiter.claimant().capacity()));
  }

  /** Returns the nanoseconds left to wait, or throws if no memory was freed for too long. */
  private long patienceLeft(Claimant claimant, long stillSince) {
    ProblemException storeFailure = pager.failureSince(stillSince);
    long limit = patience.toNanos();
    if (claimant.underWay() && storeFailure == null) {
      limit = Math.max(limit, LONGEST_STANDSTILL.toNanos());
    }
    long left = limit - (System.nanoTime() - stillSince);
    if (left > 0) {
      return left;
    }
    throw storeFailure != null
        ? storeFailure.problem().because(storeFailure.detail(), storeFailure)
        : Problem.BUSY.because(
            "The memory for uploads is full, and the store is not accepting data fast enough to free any. Try again shortly. UPLOAD_MEMORY sets the amount of memory.");
  }

  private boolean book(long bytes, long limit) {
    long before = used.getAndUpdate(now -> now + bytes <= limit ? now + bytes : now);
    peak.accumulateAndGet(used(), Math::max);
    return before + bytes <= limit;
  }

  void giveBack(long bytes) {
    if (bytes > 0) {
      used.addAndGet(-bytes);
      lastFreed = System.nanoTime();
      callNext();
    }
  }

  /** Wakes, in queue order, the waiters for which there is now enough memory. */
  private void callNext() {
    long keptForThoseAhead = 0;
    for (Waiter waiter : queue) {
      if (used() + waiter.bytes() > limitFor(waiter) - keptForThoseAhead) {
        return;
      }
      LockSupport.unpark(waiter.thread());
      keptForThoseAhead += keptFor(waiter);
    }
  }
}
