package org.hashdrop.http.server;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.core.StandardHost;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.settings.UploadSettings;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;

@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication
class ServerConfiguration {
  /** Threads beyond the transfers, for refusals, probes and those who wait for a place. */
  private static final int SPARE_THREADS_PER_TRANSFER = 1;

  private static final int LEAST_THREADS = 200;

  private final AtomicReference<SocketAccessProtocol> protocol = new AtomicReference<>();

  @Bean
  WebServerFactoryCustomizer<TomcatServletWebServerFactory> tomcatForTransfers(
      HttpSettings settings) {
    return factory -> {
      factory.setProtocol(SocketAccessProtocol.class.getName());
      factory.addConnectorCustomizers(connector -> configure(connector, settings));
      factory.addContextCustomizers(
          context -> {
            StandardHost host = (StandardHost) context.getParent();
            host.setErrorReportValveClass(ProblemValve.class.getName());
            host.getPipeline().addValve(new ProblemValve());
          });
    };
  }

  private void configure(Connector connector, HttpSettings settings) {
    SocketAccessProtocol http = (SocketAccessProtocol) connector.getProtocolHandler();
    // A management port gets a second connector, which carries no transfers.
    protocol.compareAndSet(null, http);
    int threads =
        Math.max(LEAST_THREADS, settings.transferLimit() * (1 + SPARE_THREADS_PER_TRANSFER));
    http.setMaxThreads(threads);
    http.setMaxConnections(2 * threads);
    http.setConnectionTimeout((int) settings.idleTimeout().toMillis());
    // Transfer.answerEarly bounds this by time instead.
    http.setMaxSwallowSize(-1);
    http.setContinueResponseTiming("onRead");
    // Names may hold any character; routes decode the raw path themselves.
    connector.setEncodedSolidusHandling("passthrough");
    connector.setEncodedReverseSolidusHandling("passthrough");
  }

  @Bean
  Transfers transfers(
      HttpSettings settings, UploadSettings upload, BufferBudget budget, MeterRegistry meters) {
    return new Transfers(
        settings, upload.memoryWait(), budget, () -> requireNonNull(protocol.get()), meters);
  }

  @Bean
  FrontDoor frontDoor(Transfers transfers, FileLog files) {
    return new FrontDoor(transfers, files);
  }

  @Bean
  FilterRegistrationBean<FrontDoor> frontDoorRegistration(FrontDoor door) {
    FilterRegistrationBean<FrontDoor> registration = new FilterRegistrationBean<>(door);
    // After the filters for forwarded headers and request metrics.
    registration.setOrder(Ordered.HIGHEST_PRECEDENCE + 2);
    return registration;
  }

  @Bean("platform-http-engine")
  CallEngine callEngine(Environment environment, Transfers transfers) {
    return new CallEngine(environment.getProperty("server.port", Integer.class, 8080), transfers);
  }
}
