package org.hashdrop.memory;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * The process-wide budget for transfer buffers, and the pool of segments behind it.
 *
 * <p>A buffer is reserved whole before it is filled, so two half-filled buffers never wait for each
 * other. An eighth of the budget is kept for small buffers, so large uploads cannot starve them.
 */
public final class BufferBudget {
  static final int SEGMENT = 64 * Sizes.KIB;
  private static final long SMALL = Sizes.MIB;

  /**
   * A waiter holds a place among the transfers; a longer queue would leave none for small files.
   */
  private static final long BYTES_PER_WAITER = Sizes.MIB;

  private static final int LEAST_WAITERS = 16;

  /** The idle service keeps 32 MiB; the rest is for drop folders, events and the collector. */
  static final long REST_OF_HEAP = 48 * Sizes.MIB;

  private final long capacity;
  private final Duration patience;
  private final Deque<byte[]> spareSegments = new ConcurrentLinkedDeque<>();
  private final Set<Runnable> borrowers = ConcurrentHashMap.newKeySet();

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private final Deque<Thread> largeWaiters = new ArrayDeque<>();
  private final AtomicInteger waiters = new AtomicInteger();
  private final AtomicLong used = new AtomicLong();
  private long usedByLarge;

  public BufferBudget(long capacity, Duration patience) {
    this.capacity = capacity;
    this.patience = patience;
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

  /** The largest buffer that this budget can give. */
  public long largestBuffer() {
    return (capacity - capacity / 8) / Sizes.MIB * Sizes.MIB;
  }

  /** True while someone waits for a buffer. */
  public boolean isContended() {
    return waiters.get() > 0;
  }

  /** Reserves a buffer that the caller cannot do without: waits briefly, then fails as busy. */
  public PartBuffer reserve(long size) {
    PartBuffer buffer = new PartBuffer(this);
    buffer.growTo(size);
    return buffer;
  }

  /** Reserves a buffer that only adds speed, or returns null if others need the room. */
  public @Nullable PartBuffer tryReserve(long size) {
    PartBuffer buffer = new PartBuffer(this);
    return buffer.tryResize(size) ? buffer : null;
  }

  /** Raises a reservation if nobody else needs the room. */
  boolean tryRaise(long held, long wanted) {
    lock.lock();
    try {
      if (isContended() || used() - held + wanted > largestBuffer()) {
        return false;
      }
      book(held, wanted);
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Has {@code giveBack} run, on the waiter's thread, whenever someone has to wait. */
  public void addBorrower(Runnable giveBack) {
    borrowers.add(giveBack);
  }

  public void removeBorrower(Runnable giveBack) {
    borrowers.remove(giveBack);
  }

  /** Raises a reservation of {@code held} bytes to {@code wanted}. */
  void raise(long held, long wanted) {
    boolean large = wanted > SMALL;
    lock.lock();
    try {
      if (fits(held, wanted) && (!large || largeWaiters.isEmpty())) {
        book(held, wanted);
        return;
      }
      if (large && largeWaiters.size() >= Math.max(LEAST_WAITERS, capacity / BYTES_PER_WAITER)) {
        throw busy();
      }
      waiters.incrementAndGet();
      if (large) {
        largeWaiters.add(Thread.currentThread());
      }
    } finally {
      lock.unlock();
    }
    borrowers.forEach(Runnable::run);
    awaitTurn(held, wanted, large);
  }

  private void awaitTurn(long held, long wanted, boolean large) {
    Thread self = Thread.currentThread();
    lock.lock();
    try {
      long nanos = patience.toNanos();
      while (!fits(held, wanted) || (large && !self.equals(largeWaiters.peek()))) {
        if (nanos <= 0) {
          throw busy();
        }
        nanos = changed.awaitNanos(nanos);
      }
      book(held, wanted);
    } catch (InterruptedException e) {
      self.interrupt();
      throw Problem.NOT_READY.because("The service is stopping; try again.", e);
    } finally {
      waiters.decrementAndGet();
      largeWaiters.remove(self);
      changed.signalAll();
      lock.unlock();
    }
  }

  /** Lowers a reservation of {@code held} bytes to {@code kept}. */
  void lower(long held, long kept) {
    lock.lock();
    try {
      book(held, kept);
      changed.signalAll();
    } finally {
      lock.unlock();
    }
  }

  private boolean fits(long held, long wanted) {
    return used() - held + wanted <= capacity
        && usedByLarge - ifLarge(held) + ifLarge(wanted) <= largestBuffer();
  }

  private void book(long before, long after) {
    used.addAndGet(after - before);
    usedByLarge += ifLarge(after) - ifLarge(before);
  }

  private static long ifLarge(long bytes) {
    return bytes > SMALL ? bytes : 0;
  }

  private static ProblemException busy() {
    return Problem.BUSY.because(
        "All upload buffers are in use. Try again shortly; UPLOAD_MEMORY sets how many there are.");
  }

  /** Only a holder of a reservation calls this, so segments never add up to more than capacity. */
  byte[] takeSegment() {
    byte[] spare = spareSegments.pollFirst();
    return spare != null ? spare : new byte[SEGMENT];
  }

  void recycle(byte[] segment) {
    spareSegments.addFirst(segment);
  }
}
