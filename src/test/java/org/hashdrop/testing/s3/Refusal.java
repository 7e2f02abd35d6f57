package org.hashdrop.testing.s3;

/** An S3 error answer. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int status;
  final String code;
  final boolean violation;

  private Refusal(int status, String code, String message, boolean violation) {
    super(message, null, false, false);
    this.status = status;
    this.code = code;
    this.violation = violation;
  }

  /** An error that a correct client can meet, such as a missing key. */
  static Refusal of(int status, String code, String message) {
    return new Refusal(status, code, message, false);
  }

  /** An error that shows the client broke a rule. */
  static Refusal violation(int status, String code, String message) {
    return new Refusal(status, code, message, true);
  }

  static void require(boolean rule, String code, String message) {
    if (!rule) {
      throw violation(code.equals("NotImplemented") ? 501 : 400, code, message);
    }
  }

  static void requireAtMost(long value, long limit, String code, String what) {
    require(value <= limit, code, what + " is " + value + ", over the limit of " + limit);
  }

  Response response() {
    return new Xml("Error").add("Code", code).add("Message", getMessage()).response(status);
  }
}
