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
 * The process-wide budget for transfer buffers.
 *
 * <p>Uploads pay as their bytes arrive. Above seven eighths of the budget, lent buffers are called
 * back and the {@link Pager} frees memory, so whoever has to wait does not wait for another client.
 * The last sixteenth is kept for small buffers.
 *
 * <p>It takes no lock: among a crowd's runnable threads, each hand-over of one took long enough to
 * hold up a small upload for seconds.
 */
public final class BufferBudget {
  /** The idle service keeps 32 MiB; the rest is for drop folders, events and the collector. */
  static final long REST_OF_HEAP = 48 * Sizes.MIB;

  private static final long SMALL = Sizes.MIB;

  /**
   * Room that is left for each waiter ahead. Without it scarce memory is dealt out evenly, nobody
   * fills a part, and everything is paged.
   */
  private static final long TURN = Sizes.MIB;

  /**
   * An upload under way waits for store calls, which end by their own timeouts, up to this long.
   */
  private static final Duration LONGEST_STANDSTILL = Duration.ofMinutes(2);

  private static final long RECHECK_NANOS = TimeUnit.SECONDS.toNanos(2);

  /**
   * The buffer that asks for memory.
   *
   * @param rank a time; the earliest is served first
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

  /** The most that was in use since the last call. */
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
   * A buffer that pays as it is filled, and may be of any size.
   *
   * @param previous the buffer of its upload's last part, if there was one
   */
  public PartBuffer open(long size, Swap swap, @Nullable PartBuffer previous) {
    PartBuffer buffer = new PartBuffer(this, swap, previous);
    buffer.growTo(size);
    pager.watch(buffer);
    return buffer;
  }

  /**
   * True if one more buffer, which only adds speed, would cause no paging that could be avoided.
   */
  public boolean hasRoomFor(long size) {
    return !isContended()
        && (size > largestBuffer() || used() + pager.imminentDemand() + size <= largestBuffer());
  }

  /** Reserves a buffer that stays in memory: waits while memory comes free, then fails as busy. */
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

  /** Has {@code giveBack} run, on another user's thread, whenever memory runs short. */
  public void addBorrower(Runnable giveBack) {
    borrowers.add(giveBack);
  }

  public void removeBorrower(Runnable giveBack) {
    borrowers.remove(giveBack);
  }

  /**
   * How much memory is to be freed. While uploads wait for memory, paging is not keeping up with
   * them, so the target drops from seven eighths of the budget to three quarters, less a segment
   * for each.
   */
  private long excess() {
    int waiters = waiting.get();
    return used()
        - (waiters == 0
            ? largestBuffer()
            : capacity * 3 / 4 - (long) waiters * SegmentPool.SEGMENT);
  }

  /** The caller holds no lock. */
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

  /** Fails if the queue has stood still for too long. */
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
            "The memory for uploads is full, and the store is not taking bytes out of it. Try again shortly; UPLOAD_MEMORY sets how much there is.");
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

  /** Wakes those whose turn it is. */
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
