package org.hashdrop.sftp;

import org.apache.camel.Predicate;
import org.apache.camel.Processor;
import org.hashdrop.ingest.Upload;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The steps that routes/sftp-server.yaml names. */
@Configuration(proxyBeanMethods = false)
class SftpSteps {
  @Bean
  Predicate hasTemporaryName() {
    return exchange -> Upload.of(exchange).hasTemporaryName();
  }

  @Bean
  Processor stageUntilRenamed(TemporaryFiles files) {
    return exchange -> files.stage(Upload.of(exchange));
  }
}
