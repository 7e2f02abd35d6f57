package org.hashdrop.store;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.stereotype.Component;

/** Asks whether the bucket answers, for readiness. */
@Component("storeHealthIndicator")
@ConditionalOnProperty(name = "hashdrop.enclosed", havingValue = "false", matchIfMissing = true)
final class StoreProbe implements HealthIndicator {
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private static final long GLANCE_MILLIS = 100;

  private final Connection connection;
  private final Executor threads;

  StoreProbe(Connection connection, StoreThreads threads) {
    this.threads = threads;
    this.connection = connection;
  }

  /** In a crowd the probe may queue at the store, whose answers to other calls say as much. */
  @Override
  public Health health() {
    long before = connection.successes();
    CompletableFuture<Void> probe =
        CompletableFuture.runAsync(() -> connection.probe(PATIENCE), threads);
    while (true) {
      try {
        probe.get(GLANCE_MILLIS, TimeUnit.MILLISECONDS);
        return Health.up().build();
      } catch (TimeoutException stillWaiting) {
        if (connection.successes() > before) {
          return Health.up().build();
        }
      } catch (ExecutionException failed) {
        return Health.down().build();
      } catch (InterruptedException stopping) {
        Thread.currentThread().interrupt();
        return Health.down().build();
      }
    }
  }
}
