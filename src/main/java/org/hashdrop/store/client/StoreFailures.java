package org.hashdrop.store.client;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Ascii;
import com.google.common.base.Throwables;
import java.util.Set;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.net.Diagnosis;
import org.hashdrop.net.FailureKind;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/** Classifies the failures of calls to the store. */
@Internal
public final class StoreFailures {
  /** Error codes that mean the request was damaged or delayed in transit, so a retry can help. */
  private static final Set<String> IN_TRANSIT =
      Set.of(
          "BadDigest",
          "XAmzContentSHA256Mismatch",
          "XAmzContentChecksumMismatch",
          "IncompleteBody",
          "RequestTimeout",
          "InternalError",
          "OperationAborted",
          "PriorRequestNotComplete");

  private static final Set<String> WRONG_SETUP =
      Set.of(
          "NoSuchBucket",
          "InvalidAccessKeyId",
          "SignatureDoesNotMatch",
          "PermanentRedirect",
          "AuthorizationHeaderMalformed",
          "IllegalLocationConstraintException",
          "InvalidStorageClass");

  private static final int MOST_QUOTED = 300;

  private StoreFailures() {}

  public static Diagnosis diagnose(Throwable failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof StoreCredentials.Unavailable keys) {
        return keys.diagnosis;
      }
    }
    return failure instanceof AwsServiceException answer
        ? new Diagnosis(kind(answer), quote(answer))
        : Diagnosis.of(failure);
  }

  private static FailureKind kind(AwsServiceException answer) {
    String code = code(answer);
    if (answer.isThrottlingException() || code.startsWith("SlowDown")) {
      return FailureKind.THROTTLED;
    }
    // The SDK has corrected its clock by the time of the retry.
    if (IN_TRANSIT.contains(code) || answer.isClockSkewException()) {
      return FailureKind.AWAY;
    }
    return WRONG_SETUP.contains(code)
        ? FailureKind.MISCONFIGURED
        : FailureKind.ofStatus(answer.statusCode());
  }

  /** The server's error message, and the request id by which its operator can find the request. */
  private static String quote(AwsServiceException answer) {
    String message =
        answer.awsErrorDetails() == null ? null : answer.awsErrorDetails().errorMessage();
    return (answer.statusCode() + " " + code(answer)).strip()
        + (message == null ? "" : " " + Json.quote(Ascii.truncate(message, MOST_QUOTED, "...")))
        + (answer.requestId() == null ? "" : ", request id " + Json.quote(answer.requestId()));
  }

  public static String code(AwsServiceException answer) {
    String code = answer.awsErrorDetails() == null ? null : answer.awsErrorDetails().errorCode();
    return requireNonNullElse(code, "").replaceAll("[^\\w.:-]", "");
  }
}
