package org.hashdrop.drop.folder;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The whole folder cannot be reached, so the fault is not that of any one file. */
public final class FolderAwayException extends IOException {
  private static final long serialVersionUID = 1L;

  private final boolean wrongSetup;

  public FolderAwayException(String reason, @Nullable Throwable cause) {
    this(reason, cause, false);
  }

  private FolderAwayException(String reason, @Nullable Throwable cause, boolean wrongSetup) {
    super(reason, cause);
    this.wrongSetup = wrongSetup;
  }

  /** For what waiting will not mend, such as a wrong password. {@code reason} names the remedy. */
  public static FolderAwayException wrongSetup(String reason) {
    return new FolderAwayException(reason, null, true);
  }

  public boolean isWrongSetup() {
    return wrongSetup;
  }
}
