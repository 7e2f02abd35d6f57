package org.hashdrop.content;

import java.time.Instant;
import org.hashdrop.time.UniqueTimestamps;

/**
 * @deprecated The service no longer uses this name. It stays for programs that do.
 */
@Deprecated
public final class Moments {
  private Moments() {}

  public static long next() {
    return UniqueTimestamps.nextMicros();
  }

  public static Instant toInstant(long moment) {
    return UniqueTimestamps.toInstant(moment);
  }
}
