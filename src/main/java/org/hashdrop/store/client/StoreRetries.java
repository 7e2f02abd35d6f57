package org.hashdrop.store.client;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.net.FailureKind;
import org.hashdrop.time.Backoff;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.ApiCallAttemptTimeoutException;
import software.amazon.awssdk.core.exception.RetryableException;
import software.amazon.awssdk.retries.api.AcquireInitialTokenRequest;
import software.amazon.awssdk.retries.api.AcquireInitialTokenResponse;
import software.amazon.awssdk.retries.api.RecordSuccessRequest;
import software.amazon.awssdk.retries.api.RecordSuccessResponse;
import software.amazon.awssdk.retries.api.RefreshRetryTokenRequest;
import software.amazon.awssdk.retries.api.RefreshRetryTokenResponse;
import software.amazon.awssdk.retries.api.RetryStrategy;
import software.amazon.awssdk.retries.api.RetryToken;
import software.amazon.awssdk.retries.api.TokenAcquisitionFailedException;

/** Retries a call: a few times if the store is unavailable, and for longer if it throttles. */
@Internal
public final class StoreRetries implements RetryStrategy {
  private static final int ATTEMPTS_WHILE_AWAY = 4;
  private static final Backoff BACKOFF = new Backoff(Duration.ofMillis(100), Duration.ofSeconds(2));

  private record Tries(long began, int away, int throttled) implements RetryToken {}

  private final Duration throttlingPatience;

  public StoreRetries(Duration throttlingPatience) {
    this.throttlingPatience = throttlingPatience;
  }

  @Override
  public AcquireInitialTokenResponse acquireInitialToken(AcquireInitialTokenRequest request) {
    return AcquireInitialTokenResponse.create(new Tries(System.nanoTime(), 0, 0), Duration.ZERO);
  }

  @Override
  public RefreshRetryTokenResponse refreshRetryToken(RefreshRetryTokenRequest request) {
    Tries tries = (Tries) request.token();
    FailureKind kind = StoreFailures.diagnose(request.failure()).kind();
    boolean inTime = System.nanoTime() - tries.began() < throttlingPatience.toNanos();
    boolean throttled = kind == FailureKind.THROTTLED || mayBeSlowDown(request.failure());
    if (throttled && (inTime || tries.throttled() + 1 < ATTEMPTS_WHILE_AWAY)) {
      return RefreshRetryTokenResponse.create(
          new Tries(tries.began(), tries.away(), tries.throttled() + 1),
          BACKOFF.jitteredAfter(tries.throttled()));
    }
    if (!throttled
        && kind == FailureKind.AWAY
        && tries.away() + 1 < ATTEMPTS_WHILE_AWAY
        && wasOnTheWire(request.failure())) {
      return RefreshRetryTokenResponse.create(
          new Tries(tries.began(), tries.away() + 1, tries.throttled()),
          BACKOFF.jitteredAfter(tries.away()));
    }
    throw new TokenAcquisitionFailedException("not retried: " + kind, tries, request.failure());
  }

  /**
   * True for a 503 that may be throttling. The response to a HEAD has no error code, but a request
   * id shows that the store itself sent it.
   */
  private static boolean mayBeSlowDown(Throwable failure) {
    return failure instanceof AwsServiceException answer
        && answer.statusCode() == 503
        && StoreFailures.code(answer).isEmpty()
        && answer.requestId() != null;
  }

  /** False if the SDK itself ended the call, for example on its timeout or an interrupt. */
  private static boolean wasOnTheWire(Throwable failure) {
    return Throwables.getCausalChain(failure).stream()
        .anyMatch(
            cause ->
                cause instanceof IOException
                    || cause instanceof AwsServiceException
                    || cause instanceof RetryableException
                    || cause instanceof ApiCallAttemptTimeoutException);
  }

  @Override
  public RecordSuccessResponse recordSuccess(RecordSuccessRequest request) {
    return RecordSuccessResponse.create(request.token());
  }

  @Override
  public int maxAttempts() {
    return ATTEMPTS_WHILE_AWAY;
  }

  @Override
  public boolean useClientDefaults() {
    return false;
  }

  @Override
  public Builder<?, ?> toBuilder() {
    throw new UnsupportedOperationException("this retry strategy does not use the SDK's defaults");
  }
}
