package org.hashdrop.drop;

import static java.util.Objects.requireNonNull;

import org.apache.camel.Exchange;
import org.hashdrop.drop.take.FileAttempt;

/**
 * One file on its way through routes/drop.yaml, which finds it in the exchange property {@value
 * #PROPERTY}.
 */
public final class DroppedFile {
  static final String PROPERTY = "drop";

  private final FileAttempt attempt;

  DroppedFile(FileAttempt attempt) {
    this.attempt = attempt;
  }

  static FileAttempt of(Exchange exchange) {
    return requireNonNull(exchange.getProperty(PROPERTY, DroppedFile.class)).attempt;
  }

  /** True if the store has these bytes under this name. */
  public boolean isStored() {
    return attempt.isStored();
  }

  /** True if the file was refused for a reason that a retry cannot change. */
  public boolean isRefused() {
    return attempt.isRefused();
  }

  /**
   * True if the file has been claimed (moved into .hashdrop/) and has not changed since it was
   * stored or refused.
   */
  public boolean isVerified() {
    return attempt.isVerified();
  }

  /** UPLOAD_DROP_AFTER, in lower case. */
  public String after() {
    if (attempt.rules().keeps()) {
      return "keep";
    }
    return attempt.rules().deletes() ? "delete" : "move";
  }
}
