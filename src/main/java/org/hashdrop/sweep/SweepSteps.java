package org.hashdrop.sweep;

import org.apache.camel.Processor;
import org.hashdrop.settings.SweepSettings;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** What routes/sweep.yaml names. */
@Configuration(proxyBeanMethods = false)
class SweepSteps {
  @Bean
  Long sweepMillis(SweepSettings settings) {
    return settings.every().toMillis();
  }

  @Bean
  Processor sweepWorkspaces(Sweeper sweeper) {
    return exchange -> sweeper.sweepWorkspaces();
  }

  @Bean
  Processor sweepOpenUploads(Sweeper sweeper) {
    return exchange -> sweeper.sweepOpenUploads();
  }
}
