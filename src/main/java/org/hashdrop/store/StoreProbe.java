package org.hashdrop.store;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.hashdrop.content.SetupException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkException;

/** Asks whether the bucket answers: once at start, to explain a wrong setup, and for readiness. */
final class StoreProbe implements HealthIndicator {
  private static final Logger log = LoggerFactory.getLogger(StoreProbe.class);
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private static final long GLANCE_MILLIS = 100;

  private final Connection connection;
  private final Executor threads;
  private final Runnable onceReached;

  StoreProbe(Connection connection, Executor threads, Runnable onceReached) {
    this.onceReached = onceReached;
    this.threads = threads;
    this.connection = connection;
  }

  /** Stops the start if the setup is wrong. A store that is merely down may come back. */
  void checkSetup() {
    try {
      probe();
      onceReached.run();
    } catch (AwsServiceException refusal) {
      if (!StoreErrors.isWorthRetrying(refusal)) {
        throw new SetupException(explain(refusal), refusal);
      }
      warnOfOutage("it answers " + refusal.statusCode());
    } catch (SdkException silence) {
      String message = String.valueOf(silence.getMessage());
      SetupException.require(
          !message.contains("Unable to load credentials"),
          "No keys were found for the bucket; set UPLOAD_BUCKET_ACCESS_KEY and UPLOAD_BUCKET_SECRET_KEY.");
      warnOfOutage(message);
    }
  }

  private void warnOfOutage(String reason) {
    log.warn(
        "The store ({}) is not answering, so requests get 503 until it does: {}",
        connection.description(),
        reason);
  }

  private String explain(AwsServiceException refusal) {
    String store = connection.description();
    return switch (StoreErrors.code(refusal)) {
      case "NoSuchBucket" -> "There is no " + store + "; create it or correct UPLOAD_BUCKET_NAME.";
      case "InvalidAccessKeyId" ->
          "The store does not know the access key for "
              + store
              + "; correct UPLOAD_BUCKET_ACCESS_KEY.";
      case "SignatureDoesNotMatch" ->
          "The store rejects the secret key for " + store + "; correct UPLOAD_BUCKET_SECRET_KEY.";
      case "AccessDenied" ->
          "The keys may not list "
              + store
              + "; check UPLOAD_BUCKET_ACCESS_KEY, UPLOAD_BUCKET_SECRET_KEY and the bucket's policy.";
      case "PermanentRedirect", "AuthorizationHeaderMalformed" ->
          "The " + store + " is in another region; correct UPLOAD_BUCKET_REGION.";
      default ->
          "Listing %s was refused (%d %s); check the UPLOAD_BUCKET settings."
              .formatted(store, refusal.statusCode(), StoreErrors.code(refusal));
    };
  }

  /** In a crowd the probe may queue at the store, whose answers to other calls say as much. */
  @Override
  public Health health() {
    long before = connection.successes();
    CompletableFuture<Void> probe = CompletableFuture.runAsync(this::probe, threads);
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

  /** A listing, because the answer to a HEAD has no body to say what is wrong. */
  private void probe() {
    connection
        .client()
        .listObjectsV2(
            list ->
                list.bucket(connection.bucket())
                    .prefix("tmp/probe/")
                    .maxKeys(1)
                    .overrideConfiguration(call -> call.apiCallTimeout(PATIENCE)));
  }
}
