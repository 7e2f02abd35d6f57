package org.hashdrop.http.server;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.hashdrop.content.Problem;

/** A limit on how many requests do something at once. The others wait their turn in order. */
final class FairLimit {
  private static final long RECHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final int count;
  private final ReentrantLock lock = new ReentrantLock();
  private final Deque<Condition> queue = new ArrayDeque<>();
  private int taken;
  private long lastFreed = System.nanoTime();
  private boolean turnedAway;

  FairLimit(int count) {
    this.count = count;
  }

  /** Takes a place if one is free and nobody waits for it. */
  boolean tryTake() {
    lock.lock();
    try {
      boolean free = taken + queue.size() < count;
      taken += free ? 1 : 0;
      return free;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Waits for a place, and returns false if it gave up.
   *
   * @param worthWaiting is told how long the queue has stood still during this wait
   */
  boolean take(Predicate<Duration> worthWaiting) {
    long arrived = System.nanoTime();
    Condition turn = lock.newCondition();
    lock.lock();
    try {
      queue.add(turn);
      while (taken == count || !turn.equals(queue.peek())) {
        long still = Math.min(System.nanoTime() - arrived, System.nanoTime() - lastFreed);
        if (taken == count && !worthWaiting.test(Duration.ofNanos(still))) {
          turnedAway = true;
          return false;
        }
        turn.awaitNanos(RECHECK_NANOS);
      }
      taken++;
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Problem.NOT_READY.because("The service is stopping; try again.", e);
    } finally {
      queue.remove(turn);
      callNext();
      lock.unlock();
    }
  }

  void giveBack() {
    lock.lock();
    try {
      taken--;
      lastFreed = System.nanoTime();
      callNext();
    } finally {
      lock.unlock();
    }
  }

  private void callNext() {
    if (taken < count && !queue.isEmpty()) {
      queue.element().signal();
    }
  }

  /**
   * How many wait, or were turned away since the last call, while no place has come free for {@code
   * stillness}.
   */
  int stuck(Duration stillness) {
    lock.lock();
    try {
      int wanting = Math.max(queue.size(), turnedAway ? 1 : 0);
      turnedAway = false;
      return System.nanoTime() - lastFreed >= stillness.toNanos() ? wanting : 0;
    } finally {
      lock.unlock();
    }
  }
}
