package org.hashdrop.drop.folder;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The whole folder is unreachable, so no single file is at fault. */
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

  /**
   * Reports a failure that retrying will not fix, such as a wrong password. {@code reason} says
   * what to do.
   */
  public static FolderAwayException wrongSetup(String reason) {
    return new FolderAwayException(reason, null, true);
  }

  public boolean isWrongSetup() {
    return wrongSetup;
  }
}
