package org.hashdrop.remote;

import java.io.IOException;
import org.hashdrop.content.Internal;

/** A login failure that a retry will not fix. The message is a clause that says what to do. */
@Internal
public final class LoginRefused extends IOException {
  private static final long serialVersionUID = 1L;

  LoginRefused(String reason) {
    super(reason);
  }
}
