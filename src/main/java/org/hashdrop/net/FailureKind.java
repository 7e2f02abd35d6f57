package org.hashdrop.net;

import java.util.Locale;
import org.hashdrop.content.Internal;

/** Why a store, a server, an issuer or a receiver did not do what it was asked. */
@Internal
public enum FailureKind {
  /** It understood, and said no. */
  REFUSED,
  /** A setting is wrong, so that it could not be asked properly. */
  MISCONFIGURED,
  THROTTLED,
  AWAY;

  /** True if waiting can help. */
  public boolean isRetried() {
    return this == THROTTLED || this == AWAY;
  }

  public static FailureKind ofStatus(int status) {
    if (status == 429) {
      return THROTTLED;
    }
    return status == 408 || (status >= 500 && status != 501 && status != 507) ? AWAY : REFUSED;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
