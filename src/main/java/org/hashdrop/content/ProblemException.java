package org.hashdrop.content;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A catalogued error. Its message is written for the client and holds no secret. */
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

  /** Adds what the log should say of the root cause, which clients are not told. */
  public ProblemException diagnosed(String rootCause) {
    diagnosis = rootCause;
    return this;
  }

  /** For a refused Content-Encoding: those that the request could have had. */
  @Internal
  public ProblemException accepting(String codings) {
    acceptedCodings = codings;
    return this;
  }

  /** Empty unless the error is about a coding. */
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

  /** The same error in other words. It is not reported again if this one has been. */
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
