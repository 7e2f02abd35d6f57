package org.hashdrop.net;

import java.util.Locale;
import org.hashdrop.content.Internal;

/**
 * Why a request to a store, a server, an issuer or a receiver failed. The names appear in the log,
 * where {@code away} means unavailable or unreachable.
 */
@Internal
public enum FailureKind {
  /** The server understood the request and rejected it. */
  REFUSED,
  /** A setting is wrong, so the request could not be made properly. */
  MISCONFIGURED,
  THROTTLED,
  AWAY;

  /** True if a later retry may succeed. */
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
