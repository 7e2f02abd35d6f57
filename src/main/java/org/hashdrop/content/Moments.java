package org.hashdrop.content;

import java.time.Instant;
import org.hashdrop.time.UniqueTimestamps;

/**
 * @deprecated Unique timestamps, under a name that the service no longer uses.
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
