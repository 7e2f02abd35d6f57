package org.hashdrop.store;

import static java.util.Objects.requireNonNullElse;

import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkException;

/** Turns the SDK's errors into the catalogue's, naming the call that failed. */
final class StoreErrors {
  /** Refusals that mean the request was damaged or held up on its way, so a retry can help. */
  private static final Set<String> IN_TRANSIT =
      Set.of(
          "BadDigest",
          "XAmzContentSHA256Mismatch",
          "XAmzContentChecksumMismatch",
          "IncompleteBody",
          "RequestTimeout",
          "InternalError",
          "SlowDown");

  private static final Set<String> FULL =
      Set.of("StorageFull", "XMinioStorageFull", "QuotaExceeded");

  private StoreErrors() {}

  /** Runs {@code call}, whose purpose reads like "store" or "list" before {@code key}. */
  static <T> T translating(String purpose, String key, Supplier<T> call) {
    try {
      return call.get();
    } catch (SdkException | UncheckedIOException e) {
      throw translate(purpose, key, e);
    }
  }

  static ProblemException translate(String purpose, String key, Exception failure) {
    String what = purpose + " " + Json.quote(key);
    if (!(failure instanceof AwsServiceException refusal)) {
      ProblemException ofBody = ProblemException.from(failure);
      if (ofBody.problem() != Problem.INTERNAL) {
        return ofBody.problem().because(ofBody.detail(), failure);
      }
      return Problem.STORE_UNAVAILABLE.because(
          "The store did not answer when asked to " + what + ". Try again shortly.", failure);
    }
    String answer = (refusal.statusCode() + " " + code(refusal)).strip();
    if (refusal.statusCode() == 507 || FULL.contains(code(refusal))) {
      return Problem.STORE_FULL.because(
          "The store has no space left. Free some on its disk or raise its quota, then try again.",
          failure);
    }
    if (isWorthRetrying(refusal) || refusal.statusCode() == 200 || isLostWork(refusal)) {
      return Problem.STORE_UNAVAILABLE.because(
          "The store failed to %s (%s). Try again shortly.".formatted(what, answer), failure);
    }
    return Problem.STORE_REFUSED.because(
        "The store refused to %s (%s). Check the UPLOAD_BUCKET settings and the bucket's policy."
            .formatted(what, answer),
        failure);
  }

  static boolean isWorthRetrying(Throwable failure) {
    return failure instanceof AwsServiceException refusal
        && (IN_TRANSIT.contains(code(refusal))
            || refusal.statusCode() == 429
            || (refusal.statusCode() >= 500
                && refusal.statusCode() != 501
                && refusal.statusCode() != 507));
  }

  /** Another node or a sweep has removed or replaced what the call was working on. */
  private static boolean isLostWork(AwsServiceException refusal) {
    return isMissing(refusal) || refusal.statusCode() == 416 || code(refusal).equals("InvalidPart");
  }

  /** True if {@code failure} says that the object or multipart upload does not exist. */
  static boolean isMissing(@Nullable Throwable failure) {
    return failure instanceof AwsServiceException refusal
        && refusal.statusCode() == 404
        && !code(refusal).equals("NoSuchBucket");
  }

  /** As {@link #translating}, but empty where the object or upload does not exist. */
  static <T> Optional<T> ifPresent(String purpose, String key, Supplier<T> call) {
    try {
      return Optional.of(translating(purpose, key, call));
    } catch (ProblemException e) {
      if (isMissing(e.getCause())) {
        return Optional.empty();
      }
      throw e;
    }
  }

  static String code(AwsServiceException refusal) {
    return refusal.awsErrorDetails() == null
        ? ""
        : requireNonNullElse(refusal.awsErrorDetails().errorCode(), "");
  }
}
