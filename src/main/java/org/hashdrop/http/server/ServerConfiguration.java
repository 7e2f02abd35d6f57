package org.hashdrop.http.server;

import static java.util.Objects.requireNonNull;

import com.sun.management.UnixOperatingSystemMXBean;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.Filter;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.core.StandardHost;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.StoreSettings;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.Ssl;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;

@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication
class ServerConfiguration {

  /** Each keeps a request's buffers after its client has gone. */
  private static final int CACHED_PROCESSORS = 64;

  private final AtomicReference<SocketAccessProtocol> protocol = new AtomicReference<>();

  @Bean
  Capacity httpCapacity(
      HttpSettings settings, BufferBudget budget, ServerProperties server, StoreSettings store) {
    long openFiles =
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
            ? unix.getMaxFileDescriptorCount()
            : Long.MAX_VALUE;
    return Capacity.of(
        new Capacity.Machine(
            budget.spareHeap(),
            openFiles,
            Ssl.isEnabled(server.getSsl()),
            store.usesTls(),
            server.getHttp2().isEnabled()),
        settings.maxTransfers());
  }

  /** A thread for each connection, so that a probe never queues behind a transfer. */
  @Bean
  RequestThreads requestThreads(Capacity capacity) {
    return new RequestThreads(capacity.connections());
  }

  @Bean
  SocketDrainer drainer() throws IOException {
    return new SocketDrainer();
  }

  @Bean
  ConnectionValve connectionValve(SocketDrainer drainer) {
    return new ConnectionValve(() -> requireNonNull(protocol.get()), drainer);
  }

  @Bean
  WebServerFactoryCustomizer<TomcatServletWebServerFactory> tomcatForTransfers(
      HttpSettings settings,
      Capacity capacity,
      ConnectionValve connections,
      RequestThreads threads) {
    return factory -> {
      factory.addEngineValves(connections);
      factory.setProtocol(SocketAccessProtocol.class.getName());
      factory.addConnectorCustomizers(
          connector -> configure(connector, settings, capacity, threads));
      factory.addContextCustomizers(
          context -> {
            StandardHost host = (StandardHost) context.getParent();
            host.setErrorReportValveClass(ProblemValve.class.getName());
            host.getPipeline().addValve(new ProblemValve());
          });
    };
  }

  private void configure(
      Connector connector, HttpSettings settings, Capacity capacity, RequestThreads threads) {
    SocketAccessProtocol http = (SocketAccessProtocol) connector.getProtocolHandler();
    // A management port gets a second connector, which carries no transfers.
    if (protocol.compareAndSet(null, http)) {
      http.setExecutor(threads);
    }
    http.setMaxConnections(capacity.connections());
    http.setProcessorCache(CACHED_PROCESSORS);
    http.setConnectionTimeout((int) settings.idleTimeout().toMillis());
    // A dropped connection's thread may still use its buffers, so they must not go to another.
    connector.setProperty("socket.bufferPool", "0");
    if (capacity.streamWindow() > 0) {
      http.replaceHttp2(new UploadHttp2Protocol(settings.idleTimeout(), capacity.streamWindow()));
    }
    http.setAllowedTrailerHeaders("Content-MD5,Content-Digest,Repr-Digest,Digest");
    http.setContinueResponseTiming("onRead");
    // Names may hold any character; routes decode the raw path themselves.
    connector.setEncodedSolidusHandling("passthrough");
    connector.setEncodedReverseSolidusHandling("passthrough");
  }

  @Bean
  Transfers transfers(
      HttpSettings settings,
      Capacity capacity,
      ConnectionValve connections,
      UploadSettings upload,
      MeterRegistry meters) {
    return new Transfers(
        settings,
        capacity,
        connections,
        upload.memoryWait(),
        () -> requireNonNull(protocol.get()),
        meters);
  }

  @Bean
  ErrorAndReadinessFilter errorAndReadinessFilter(Transfers transfers, FileLog files) {
    return new ErrorAndReadinessFilter(transfers, files);
  }

  @Bean
  FilterRegistrationBean<ErrorAndReadinessFilter> errorFilterRegistration(
      ErrorAndReadinessFilter filter) {
    FilterRegistrationBean<ErrorAndReadinessFilter> registration =
        new FilterRegistrationBean<>(filter);
    // After the filters for forwarded headers and request metrics.
    registration.setOrder(Ordered.HIGHEST_PRECEDENCE + 2);
    return registration;
  }

  @Bean
  FilterRegistrationBean<Filter> readinessGate(ErrorAndReadinessFilter filter) {
    FilterRegistrationBean<Filter> registration =
        new FilterRegistrationBean<>(filter::refuseUnlessOpen);
    // After the filters for origins and access.
    registration.setOrder(Ordered.HIGHEST_PRECEDENCE + 10);
    return registration;
  }

  @Bean("platform-http-engine")
  CallEngine callEngine(Environment environment, Transfers transfers) {
    return new CallEngine(environment.getProperty("server.port", Integer.class, 8080), transfers);
  }
}
