package org.hashdrop.component;

import org.apache.camel.CamelContext;
import org.apache.camel.spring.boot.CamelContextConfiguration;
import org.hashdrop.content.Internal;
import org.hashdrop.ingest.Intake;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;

/**
 * Starts the component with the application, so that waiting events and the sweep need no first
 * message.
 */
@Internal
@AutoConfiguration
@ConditionalOnProperty("upload.bucket.name")
@ConditionalOnMissingBean(Intake.class)
public final class HashdropAutoConfiguration {
  @Bean
  CamelContextConfiguration hashdropStarter() {
    return new CamelContextConfiguration() {
      @Override
      public void beforeApplicationStart(CamelContext camel) {
        camel.getComponent("hashdrop", true, false);
      }

      @Override
      public void afterApplicationStart(CamelContext camel) {}
    };
  }

  /** A class of its own, since the host may lack these types. */
  @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
  static final class WithHealth {
    @Bean
    HealthIndicator hashdropHealthIndicator(ObjectProvider<CamelContext> camel) {
      return () ->
          (camel.getObject().hasComponent("hashdrop") instanceof HashdropComponent ours
                      && ours.hasStore()
                  ? Health.up()
                  : Health.down())
              .build();
    }
  }
}
