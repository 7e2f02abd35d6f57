package org.hashdrop.http;

import org.hashdrop.store.StoreProbe;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.stereotype.Component;

/** Reports to the readiness probe whether the store is reachable. */
@Component("storeHealthIndicator")
record StoreHealth(StoreProbe probe) implements HealthIndicator {
  @Override
  public Health health() {
    return (probe.isAnswered() ? Health.up() : Health.down()).build();
  }
}
