package org.hashdrop.http.server;

import org.apache.camel.component.platform.http.spi.PlatformHttpEngine;
import org.apache.camel.component.platform.http.springboot.SpringBootPlatformHttpEngine;
import org.springframework.boot.autoconfigure.condition.ConditionalOnNotWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Camel's starter insists on an HTTP engine, also for the commands that open no port. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnNotWebApplication
class BatchConfiguration {
  @Bean("platform-http-engine")
  PlatformHttpEngine idleEngine() {
    return new SpringBootPlatformHttpEngine(0, Runnable::run);
  }
}
