package org.hashdrop.content;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An error from {@link Problem}. Its message is written for the client and contains no secret. */
public final class ProblemException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Problem problem;
  private final String detail;
  private volatile String diagnosis = "";
  private volatile String acceptedCodings = "";
  private final AtomicBoolean reported = new AtomicBoolean();

  ProblemException(Problem problem, String detail, @Nullable Throwable cause) {
    super(detail, cause);
    this.problem = problem;
    this.detail = detail;
  }

  /** The problem among the causes of {@code failure}, else an internal error that wraps it. */
  public static ProblemException from(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ProblemException known) {
        return known;
      }
    }
    return Problem.INTERNAL.because("Something unexpected failed; see the service's log.", failure);
  }

  public Problem problem() {
    return problem;
  }

  public String detail() {
    return detail;
  }

  /** Adds a root cause for the log. Clients do not see it. */
  public ProblemException diagnosed(String rootCause) {
    diagnosis = rootCause;
    return this;
  }

  /** For a rejected Content-Encoding, records the encodings that would have been accepted. */
  @Internal
  public ProblemException accepting(String codings) {
    acceptedCodings = codings;
    return this;
  }

  /** Empty unless the error is about Content-Encoding. */
  @Internal
  public String acceptedCodings() {
    return acceptedCodings;
  }

  /** The detail, and the root cause where one is known. It holds no secret. */
  public String forLog() {
    for (Throwable cause = this; cause != null; cause = cause.getCause()) {
      if (cause instanceof ProblemException known && !known.diagnosis.isEmpty()) {
        return detail + " [" + known.diagnosis + "]";
      }
    }
    return detail;
  }

  /** Wraps this error in another problem and detail. If this one was logged, the new one is not. */
  @Internal
  public ProblemException restated(Problem other, String words) {
    ProblemException restated = other.because(words, this);
    restated.reported.set(reported.get());
    return restated;
  }

  /** True for the first caller only, so that an error is logged once however far it travels. */
  public boolean claimReport() {
    return !reported.getAndSet(true);
  }
}
