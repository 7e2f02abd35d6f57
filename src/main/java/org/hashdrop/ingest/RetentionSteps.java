package org.hashdrop.ingest;

import static org.hashdrop.ingest.IngestSteps.step;

import org.apache.camel.Predicate;
import org.apache.camel.Processor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * The steps of routes/ingest.yaml for quotas and holds. If neither is in use, they send no request
 * to the store.
 */
@Configuration(proxyBeanMethods = false)
class RetentionSteps {
  @Bean
  Processor reserveQuota(QuotaRoom quota) {
    return step(upload -> quota.reserve(upload, upload.length()));
  }

  @Bean
  Processor holdContent(ContentHolds holds) {
    return step(holds::begin);
  }

  @Bean
  Processor awaitCollectors(ContentHolds holds) {
    return step(holds::confirm);
  }

  @Bean
  Processor renewHold(ContentHolds holds) {
    return step(holds::renew);
  }

  @Bean
  Predicate isCollected() {
    return exchange -> ContentHolds.isCollected(Upload.of(exchange));
  }

  @Bean
  Predicate isHoldLost(ContentHolds holds) {
    return exchange -> holds.isLost(Upload.of(exchange));
  }
}
