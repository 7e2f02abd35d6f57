package org.hashdrop.holds;

import java.time.Duration;
import org.hashdrop.content.Internal;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/**
 * The durations on which all nodes of one bucket must agree. They are not user settings, and only
 * tests change them.
 *
 * @param leaseMillis how long a collector has to send its DELETE
 * @param marginMillis how long the store may take to carry out a DELETE that it accepted just
 *     before the deadline
 * @param pollMillis how often a node asks whether holds have been turned on
 */
@Internal
@Component
public record HoldTiming(
    @Value("${hashdrop.holds.lease-millis:10000}") long leaseMillis,
    @Value("${hashdrop.holds.margin-millis:10000}") long marginMillis,
    @Value("${hashdrop.holds.poll-millis:15000}") long pollMillis) {

  /** Every node learns within this time that holds have been turned on. */
  public Duration notice() {
    return Duration.ofMillis(pollMillis * 4 / 3);
  }
}
