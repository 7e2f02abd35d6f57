package org.hashdrop.store;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.hashdrop.content.Internal;
import org.springframework.stereotype.Component;

/** Asks whether the bucket answers, for readiness and health. */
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

  /** True if the store has answered any call since the start. It makes none. */
  public boolean hasEverAnswered() {
    return connection.successes() > 0;
  }

  /** In a crowd the probe may queue at the store, whose answers to other calls say as much. */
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
