package org.hashdrop.store;

import static org.hashdrop.store.client.StoreFailures.code;

import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.net.Diagnosis;
import org.hashdrop.net.FailureKind;
import org.hashdrop.store.client.StoreFailures;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkException;

/** Turns the SDK's errors into {@link Problem} errors that name the call that failed. */
final class StoreErrors {
  private static final Set<String> FULL =
      Set.of("StorageFull", "XMinioStorageFull", "QuotaExceeded");

  private static final Pattern PART_LIMIT = Pattern.compile("(?i)part number.*\\b1 and (\\d+)");

  private StoreErrors() {}

  /**
   * Runs {@code call}. Error messages put {@code purpose}, a verb such as "list", before the key.
   */
  static <T> T translating(String purpose, String key, Supplier<T> call) {
    try {
      return call.get();
    } catch (SdkException | UncheckedIOException e) {
      throw translate(purpose, key, e);
    }
  }

  static ProblemException translate(String purpose, String key, Exception failure) {
    ProblemException ofBody = ProblemException.from(failure);
    if (ofBody.problem() != Problem.INTERNAL) {
      return ofBody.problem().because(ofBody.detail(), failure);
    }
    String what = purpose + " " + Json.quote(key);
    Diagnosis diagnosis = StoreFailures.diagnose(failure);
    ProblemException error;
    if (failure instanceof AwsServiceException refusal) {
      error = ofAnswer(what, refusal, diagnosis.kind());
    } else if (diagnosis.kind().isRetried()) {
      error =
          Problem.STORE_UNAVAILABLE.because(
              "The store did not respond when asked to " + what + ". Try again shortly.", failure);
    } else {
      error =
          Problem.STORE_UNAVAILABLE.because(
              "Hashdrop cannot ask the store to "
                  + what
                  + " until the configuration is fixed; see the service's log.",
              failure);
    }
    return error.diagnosed(diagnosis.toString());
  }

  private static ProblemException ofAnswer(
      String what, AwsServiceException refusal, FailureKind kind) {
    String answer = (refusal.statusCode() + " " + code(refusal)).strip();
    if (refusal.statusCode() == 507 || FULL.contains(code(refusal))) {
      return Problem.STORE_FULL.because(
          "The store has no space left. Free some on its disk or raise its quota, then try again.",
          refusal);
    }
    if (kind.isRetried() || refusal.statusCode() == 200 || isLostWork(refusal)) {
      return Problem.STORE_UNAVAILABLE.because(
          "The store failed to %s (%s). Try again shortly.".formatted(what, answer), refusal);
    }
    String remedy =
        code(refusal).equals("InvalidObjectState")
            ? "The object is archived, as in Glacier; restore it, or upload the file again."
            : "Check the UPLOAD_BUCKET settings and the bucket's policy.";
    return Problem.STORE_REFUSED.because(
        "The store refused to %s (%s). %s".formatted(what, answer, remedy), refusal);
  }

  /**
   * Returns a clearer error if {@code failure} shows that the store's limit on S3 parts is lower
   * than configured.
   */
  static ProblemException ofPart(int number, ProblemException failure) {
    if (number > 1
        && failure.getCause() instanceof AwsServiceException refusal
        && code(refusal).equals("InvalidArgument")) {
      Matcher limit = PART_LIMIT.matcher(String.valueOf(refusal.awsErrorDetails().errorMessage()));
      if (limit.find()) {
        return Problem.STORE_REFUSED.because(
            "The store accepts only %s parts for an object. Set UPLOAD_BUCKET_MAX_PARTS=%1$s, or UPLOAD_BUCKET_PROVIDER, so that Hashdrop uses larger S3 parts."
                .formatted(limit.group(1)),
            failure);
      }
    }
    return failure;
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

  /** Like {@link #translating}, but returns empty if the object or upload does not exist. */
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
}
