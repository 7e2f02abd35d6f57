package org.hashdrop.content;

/** A configuration error. It is shown as one sentence, with no stack trace. */
public final class SetupException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public SetupException(String sentence) {
    super(sentence);
  }

  public SetupException(String sentence, Throwable cause) {
    super(sentence, cause);
  }

  /** Aborts startup with the message {@code sentence} unless {@code condition} is true. */
  public static void require(boolean condition, String sentence) {
    if (!condition) {
      throw new SetupException(sentence);
    }
  }
}
