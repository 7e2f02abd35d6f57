package org.hashdrop.http.server;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Limits how many long uploads commit concurrently. Under heavy load uploads end together, and a
 * thousand commits would starve other requests of CPU time and store access.
 */
final class FinishPacer {
  private static final int AT_ONCE = 32;

  /**
   * A commit that takes longer is waiting for the store to copy, and no longer counts toward the
   * limit.
   */
  private static final long LONGEST_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Semaphore turns = new Semaphore(AT_ONCE, true);
  private final Map<Transfer, Long> finishing = new ConcurrentHashMap<>();

  void awaitTurn(Transfer transfer) {
    turns.acquireUninterruptibly();
    finishing.put(transfer, System.nanoTime());
  }

  void end(Transfer transfer) {
    if (finishing.remove(transfer) != null) {
      turns.release();
    }
  }

  void endOverdue() {
    finishing.forEach(
        (transfer, since) -> {
          if (System.nanoTime() - since > LONGEST_NANOS) {
            end(transfer);
          }
        });
  }
}
