package org.hashdrop.check;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.hashdrop.content.Problem;

/** Limits how many files one checker handles concurrently. The others wait in order. */
final class Turns {
  private record Checker(String name, int atOnce) {}

  private final Map<Checker, Semaphore> byChecker = new ConcurrentHashMap<>();
  private final String checkerKind;

  /** {@code checkerKind} is what a refusal calls the checkers, such as "the virus scanner". */
  Turns(String checkerKind) {
    this.checkerKind = checkerKind;
  }

  /** Waits for a turn. The caller ends it by running the result, once. */
  Runnable take(String checker, int atOnce, Duration patience) {
    Semaphore turns =
        byChecker.computeIfAbsent(
            new Checker(checker, atOnce), unused -> new Semaphore(atOnce, true));
    if (!Uninterruptibles.tryAcquireUninterruptibly(turns, patience)) {
      throw Problem.BUSY.because(
          "Too many files are waiting for " + checkerKind + ". Nothing was stored; try again.");
    }
    return turns::release;
  }
}
