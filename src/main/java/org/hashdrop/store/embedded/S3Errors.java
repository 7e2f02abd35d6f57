package org.hashdrop.store.embedded;

import java.io.IOException;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** The embedded store's errors, in the form that S3Proxy passes to the client unchanged. */
final class S3Errors {
  private S3Errors() {}

  static AwsServiceException of(IOException e) {
    if (e instanceof Volume.FullException) {
      return error(507, "StorageFull", "The embedded store's disk is full.");
    }
    if (e instanceof Volume.AwayException) {
      return error(
          503, "ServiceUnavailable", "The embedded store is unavailable: " + e.getMessage());
    }
    return error(500, "InternalError", "The embedded store failed: " + e);
  }

  static AwsServiceException noSuchBucket() {
    return error(404, "NoSuchBucket", "The embedded store has only the bucket \"store\".");
  }

  static AwsServiceException noSuchKey() {
    return error(404, "NoSuchKey", "There is no such object.");
  }

  static AwsServiceException noSuchUpload() {
    return error(404, "NoSuchUpload", "There is no such open upload.");
  }

  static AwsServiceException invalidPart() {
    return error(400, "InvalidPart", "A part is missing or has another ETag.");
  }

  static AwsServiceException keyTooLong() {
    return error(400, "KeyTooLongError", "A key can have 1,024 bytes at most.");
  }

  static AwsServiceException invalidRange() {
    return error(416, "InvalidRange", "The range is outside the object.");
  }

  static AwsServiceException preconditionFailed() {
    return error(412, "PreconditionFailed", "The object has another ETag.");
  }

  static AwsServiceException incompleteBody() {
    return error(400, "IncompleteBody", "The body does not have the length that was announced.");
  }

  static AwsServiceException badDigest() {
    return error(400, "BadDigest", "The body does not match its Content-MD5.");
  }

  static AwsServiceException notImplemented() {
    return error(501, "NotImplemented", "The embedded store is one private bucket.");
  }

  private static AwsServiceException error(int status, String code, String message) {
    return S3Exception.builder()
        .statusCode(status)
        .awsErrorDetails(AwsErrorDetails.builder().errorCode(code).errorMessage(message).build())
        .writableStackTrace(false)
        .build();
  }
}
