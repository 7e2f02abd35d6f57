package org.hashdrop.remote;

import java.io.IOException;
import org.hashdrop.content.Internal;

/** A login that waiting will not mend. The message is a clause that names the remedy. */
@Internal
public final class LoginRefused extends IOException {
  private static final long serialVersionUID = 1L;

  LoginRefused(String reason) {
    super(reason);
  }
}
