package org.hashdrop.holds;

import java.time.Duration;
import org.hashdrop.content.Internal;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/**
 * The times on which all nodes of one bucket must agree. They are no settings, and only tests
 * change them.
 *
 * @param leaseMillis how long a collector has for its DELETE
 * @param marginMillis how long the store may take over a DELETE that it has accepted just in time
 * @param pollMillis how often a node asks whether holds have come into force
 */
@Internal
@Component
public record HoldTiming(
    @Value("${hashdrop.holds.lease-millis:10000}") long leaseMillis,
    @Value("${hashdrop.holds.margin-millis:10000}") long marginMillis,
    @Value("${hashdrop.holds.poll-millis:15000}") long pollMillis) {

  /** Every node knows within this time that holds have come into force. */
  public Duration notice() {
    return Duration.ofMillis(pollMillis * 4 / 3);
  }
}
