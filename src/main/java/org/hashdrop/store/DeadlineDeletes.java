package org.hashdrop.store;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletionException;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.SetupException;
import org.hashdrop.time.Backoff;
import org.springframework.stereotype.Component;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.SdkHttpResponse;

/** Deletes that the store itself refuses once a deadline has passed, however late they reach it. */
@Internal
@Component
public final class DeadlineDeletes {
  private static final int MOST_TRIES = 3;
  private static final Backoff BACKOFF = new Backoff(Duration.ofMillis(100), Duration.ofSeconds(1));
  private static final Duration ON_TRIAL = Duration.ofSeconds(5);

  /**
   * How a delete has ended.
   *
   * @param status the status of the last response, or 0 if there was none
   * @param mayStillLand true if any attempt had no definite response, and so may still take effect
   * @param keptAsVersion true if the bucket has versioning, and so still has the bytes
   */
  public record Outcome(int status, boolean mayStillLand, boolean keptAsVersion) {
    public boolean isDeleted() {
      return status / 100 == 2 || status == 404;
    }

    /** Throws unless the object is deleted. */
    public void require(String key) {
      if (!isDeleted()) {
        throw (isDefinite(status) ? Problem.STORE_REFUSED : Problem.STORE_UNAVAILABLE)
            .because(
                "The store did not accept a presigned DELETE of %s (%s)."
                    .formatted(key, status == 0 ? "no response" : status));
      }
    }
  }

  private final Connection connection;
  private final Bucket bucket;

  DeadlineDeletes(Connection connection, Bucket bucket) {
    this.connection = connection;
    this.bucket = bucket;
  }

  /**
   * Deletes an object unless the deadline has passed. Call this after a listing, which provides the
   * bucket's address. {@code deadline} is measured by the store's clock.
   */
  public Outcome delete(String key, Instant deadline) {
    int status = 0;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      if (tries > 0) {
        Uninterruptibles.sleepUninterruptibly(BACKOFF.jitteredAfter(tries - 1));
      }
      try {
        SdkHttpResponse answer = connection.direct().deleteBefore(key, deadline);
        status = answer.statusCode();
        if (isDefinite(status)) {
          return new Outcome(
              status,
              tries > 0,
              answer.firstMatchingHeader("x-amz-delete-marker").filter("true"::equals).isPresent());
        }
      } catch (IOException | SdkException | CompletionException noAnswer) {
        status = 0;
      }
    }
    return new Outcome(status, true, false);
  }

  /** A timeout or a server error is not definite, because a proxy may still forward the request. */
  private static boolean isDefinite(int status) {
    return status >= 200 && status < 500 && status != 408 && status != 429 && status != 499;
  }

  /**
   * Tests an expired DELETE and a valid one on an object under tmp/. Throws a {@link
   * SetupException} if the store accepts the expired one or refuses the valid one.
   */
  public Outcome tryOut() {
    Workspace workspace = Workspace.forStaging();
    String key = workspace.dataKey();
    bucket.touch(key);
    bucket.page(workspace.prefix(), "", 1);
    Outcome late = delete(key, connection.direct().clock().now().minus(ON_TRIAL));
    if (!isDefinite(late.status())) {
      late.require(key);
    }
    SetupException.require(
        !late.isDeleted() && bucket.head(key).isPresent(),
        "The store carries out a presigned DELETE that has expired, so garbage collection is not safe on this store; unset UPLOAD_COLLECT, UPLOAD_KEEP and every inbox's keep setting.");
    Outcome inTime = delete(key, connection.direct().clock().now().plus(ON_TRIAL.multipliedBy(6)));
    if (!inTime.isDeleted() && isDefinite(inTime.status())) {
      bucket.delete(key);
      throw new SetupException(
          "The store refuses a presigned DELETE (%d), which garbage collection needs; allow s3:DeleteObject in presigned URLs, or unset UPLOAD_COLLECT, UPLOAD_KEEP and every inbox's keep setting."
              .formatted(inTime.status()));
    }
    inTime.require(key);
    return inTime;
  }
}
