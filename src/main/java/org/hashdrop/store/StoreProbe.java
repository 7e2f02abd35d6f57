package org.hashdrop.store;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.hashdrop.content.Internal;
import org.springframework.stereotype.Component;

/** Checks whether the bucket responds, for the readiness and health endpoints. */
@Internal
@Component
public final class StoreProbe {
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private static final long GLANCE_MILLIS = 100;

  private final Connection connection;
  private final Executor threads;

  StoreProbe(Connection connection, StoreThreads threads) {
    this.threads = threads;
    this.connection = connection;
  }

  /** True if any call to the store has succeeded since startup. This method makes no call. */
  public boolean hasEverAnswered() {
    return connection.successes() > 0;
  }

  /**
   * True if the store responds. Under heavy load the probe may queue at the store, so any other
   * call that succeeds meanwhile also counts.
   */
  public boolean isAnswered() {
    long before = connection.successes();
    CompletableFuture<Void> probe =
        CompletableFuture.runAsync(() -> connection.probe(PATIENCE), threads);
    while (true) {
      try {
        probe.get(GLANCE_MILLIS, TimeUnit.MILLISECONDS);
        return true;
      } catch (TimeoutException stillWaiting) {
        if (connection.successes() > before) {
          return true;
        }
      } catch (ExecutionException failed) {
        return false;
      } catch (InterruptedException stopping) {
        Thread.currentThread().interrupt();
        return false;
      }
    }
  }
}
