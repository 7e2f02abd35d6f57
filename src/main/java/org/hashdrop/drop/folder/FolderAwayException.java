package org.hashdrop.drop.folder;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The whole folder cannot be reached, so the fault is not that of any one file. */
public final class FolderAwayException extends IOException {
  private static final long serialVersionUID = 1L;

  public FolderAwayException(String reason, @Nullable Throwable cause) {
    super(reason, cause);
  }
}
