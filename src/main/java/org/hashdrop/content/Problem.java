package org.hashdrop.content;

import java.util.Locale;

/** Every error that a client can be given. Codes are stable; docs/reference/http.md lists them. */
public enum Problem {
  BAD_REQUEST(400, "The request is malformed"),
  BAD_PARAMETER(400, "A field, header or parameter is missing or wrong"),
  BAD_NAME(400, "The name cannot be used"),
  BAD_FORM(400, "The form is malformed"),
  NO_FILE(400, "The form holds no file"),
  AMBIGUOUS_BODY(400, "A form-encoded POST is ambiguous"),
  INCOMPLETE_BODY(400, "The body is not as long as declared"),
  UNAUTHENTICATED(401, "A valid token is needed"),
  FORBIDDEN(403, "The request is not allowed"),
  FOREIGN_HOST(403, "The Host header is not this machine"),
  FOREIGN_ORIGIN(403, "The page's origin is not allowed"),
  NOT_FOUND(404, "Nothing is here"),
  METHOD_NOT_ALLOWED(405, "The method is not supported here"),
  TOO_SLOW(408, "The client stalled"),
  OFFSET_CONFLICT(409, "The upload is at another offset"),
  GONE(410, "What was here is gone"),
  PRECONDITION_FAILED(412, "A precondition does not hold"),
  TUS_VERSION(412, "The tus version is not supported"),
  TOO_LARGE(413, "The file is too large"),
  TOO_MANY_PARTS(413, "The form has too many parts"),
  TYPE_NOT_ALLOWED(415, "The type is not accepted"),
  RANGE_NOT_SATISFIABLE(416, "The range starts past the end"),
  DIGEST_MISMATCH(422, "The bytes do not match their digest"),
  REJECTED(422, "A check has rejected the file"),
  HEADERS_TOO_LARGE(431, "The headers are too large"),
  CHECKSUM_MISMATCH(460, "The bytes do not match Upload-Checksum"),
  INTERNAL(500, "An unexpected error"),
  DAMAGED(500, "The stored object does not match its key"),
  STORE_REFUSED(502, "The store refused the request"),
  STORE_UNAVAILABLE(503, "The store does not answer"),
  ISSUER_UNAVAILABLE(503, "The token issuer does not answer"),
  CHECK_UNAVAILABLE(503, "A check does not answer"),
  BUSY(503, "The service is at capacity"),
  NOT_READY(503, "The service is starting or stopping"),
  STORE_FULL(507, "The store is full"),
  QUOTA_EXCEEDED(507, "The inbox is full");

  private final int status;
  private final String title;

  Problem(int status, String title) {
    this.status = status;
    this.title = title;
  }

  public String code() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public int status() {
    return status;
  }

  public String title() {
    return title;
  }

  /** True if a retry with the same file may succeed, because the file is not the cause. */
  public boolean isTransient() {
    return status >= 500;
  }

  /** Creates an exception for this problem, with a detail that gives the cause and the fix. */
  public ProblemException because(String detail) {
    return new ProblemException(this, detail, null);
  }

  public ProblemException because(String detail, Throwable cause) {
    return new ProblemException(this, detail, cause);
  }
}
