package org.hashdrop.queue;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.hashdrop.content.Problem;
import org.jspecify.annotations.Nullable;

/**
 * Limits how many requests run concurrently. A free transfer slot (a "place" in this package) goes
 * to the waiting party that holds the fewest, and within a party to the oldest request. A party
 * that holds none may use one of a few extra slots, so that another party's long transfers cannot
 * lock it out.
 */
final class FairLimit {
  private static final long RECHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final int count;
  private final int extra;
  private final ReentrantLock lock = new ReentrantLock();

  @GuardedBy("lock")
  private final Multiset<String> taken = HashMultiset.create();

  @GuardedBy("lock")
  private final Map<String, Deque<Waiter>> queues = new HashMap<>();

  @GuardedBy("lock")
  private long arrivals;

  @GuardedBy("lock")
  private long lastFreed = System.nanoTime();

  @GuardedBy("lock")
  private boolean turnedAway;

  private record Waiter(String party, long ticket, Condition turn) {}

  FairLimit(int count) {
    this.count = count;
    this.extra = Math.max(2, count / 8);
  }

  /** Takes a slot if one is free and nobody waits for it. */
  boolean tryTake(String party) {
    lock.lock();
    try {
      boolean free = hasRoomFor(party) && next() == null;
      taken.add(party, free ? 1 : 0);
      return free;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Waits for a slot, and returns false if it stopped waiting without one.
   *
   * @param worthWaiting decides whether to keep waiting, given how long no slot has been freed
   *     during this wait
   */
  boolean take(String party, Predicate<Duration> worthWaiting) {
    long arrived = System.nanoTime();
    lock.lock();
    try {
      Waiter self = new Waiter(party, arrivals++, lock.newCondition());
      Deque<Waiter> queue = queues.computeIfAbsent(party, unused -> new ArrayDeque<>());
      queue.add(self);
      try {
        while (!self.equals(next())) {
          long still = Math.min(System.nanoTime() - arrived, System.nanoTime() - lastFreed);
          if (!hasRoomFor(party) && !worthWaiting.test(Duration.ofNanos(still))) {
            turnedAway = true;
            return false;
          }
          self.turn().awaitNanos(RECHECK_NANOS);
        }
        taken.add(party);
        return true;
      } finally {
        queue.remove(self);
        if (queue.isEmpty()) {
          queues.remove(party);
        }
        callNext();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Problem.NOT_READY.because("The service is stopping; try again.", e);
    } finally {
      lock.unlock();
    }
  }

  void giveBack(String party) {
    lock.lock();
    try {
      taken.remove(party);
      lastFreed = System.nanoTime();
      callNext();
    } finally {
      lock.unlock();
    }
  }

  @GuardedBy("lock")
  private boolean hasRoomFor(String party) {
    return taken.size() < count + (taken.contains(party) ? 0 : extra);
  }

  /** The waiter who may take a slot now. */
  @GuardedBy("lock")
  private @Nullable Waiter next() {
    Waiter best = null;
    for (Deque<Waiter> queue : queues.values()) {
      Waiter first = queue.element();
      if (hasRoomFor(first.party()) && (best == null || goesBefore(first, best))) {
        best = first;
      }
    }
    return best;
  }

  @GuardedBy("lock")
  private boolean goesBefore(Waiter one, Waiter other) {
    int more = taken.count(one.party()) - taken.count(other.party());
    return more == 0 ? one.ticket() < other.ticket() : more < 0;
  }

  @GuardedBy("lock")
  private void callNext() {
    Waiter next = next();
    if (next != null) {
      next.turn().signal();
    }
  }

  /**
   * How many requests are waiting, or 1 if none is but one was refused since the last call. Returns
   * 0 if a slot was freed within {@code stillness}.
   */
  int stuck(Duration stillness) {
    lock.lock();
    try {
      int wanting =
          Math.max(queues.values().stream().mapToInt(Deque::size).sum(), turnedAway ? 1 : 0);
      turnedAway = false;
      return System.nanoTime() - lastFreed >= stillness.toNanos() ? wanting : 0;
    } finally {
      lock.unlock();
    }
  }
}
