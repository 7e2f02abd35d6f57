package org.hashdrop.check;

import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;

/** Set as the cause of an error to say that the file itself was rejected, so no retry can help. */
@Internal
public final class Rejection extends Exception {
  private static final long serialVersionUID = 1L;

  private Rejection() {
    super(null, null, false, false);
  }

  public static ProblemException of(ProblemException refusal) {
    return refusal.problem().because(refusal.detail(), new Rejection());
  }

  public static boolean isCauseOf(ProblemException failure) {
    return failure.getCause() instanceof Rejection;
  }
}
