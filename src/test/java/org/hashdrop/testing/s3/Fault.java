package org.hashdrop.testing.s3;

/** A way for one call to go wrong. */
public enum Fault {
  /** Answers 500 InternalError, with no effect. */
  ERROR_500,
  /** Answers 503 SlowDown, with no effect. */
  SLOW_DOWN,
  /** Answers a copy, part copy or completion with an error inside a 200, with no effect. */
  ERROR_IN_200,
  /** Drops the connection halfway through the request's body, with no effect. */
  CUT_REQUEST,
  /** Takes effect, then drops the connection. */
  LOST_ANSWER,
  /** Drops the connection halfway through the body of a GET. */
  CUT_RESPONSE,
  /** Changes one bit of a PUT or part before it is checked. */
  FLIP_REQUEST_BIT,
  /** Changes one bit in the body of a GET. */
  FLIP_RESPONSE_BIT,
  /** Answers a write as usual, but keeps one byte less. */
  STORE_SHORT,
  /** Makes the object of a completion, but leaves the upload open and answers 500. */
  HALF_COMPLETE,
  /** Waits, then works as usual. */
  DELAY,
  /** Neither reads the body nor answers. Clearing the faults drops the connection. */
  HANG;

  public boolean appliesTo(Op op) {
    return switch (this) {
      case ERROR_IN_200 -> op.assemblesContent();
      case HALF_COMPLETE -> op == Op.COMPLETE_UPLOAD;
      case CUT_RESPONSE, FLIP_RESPONSE_BIT -> op == Op.GET_OBJECT;
      case FLIP_REQUEST_BIT -> op.carriesContent();
      case STORE_SHORT -> op.carriesContent() || op.assemblesContent();
      default -> true;
    };
  }
}
