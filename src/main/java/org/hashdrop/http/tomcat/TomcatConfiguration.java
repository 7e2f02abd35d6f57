package org.hashdrop.http.tomcat;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.core.StandardHost;
import org.apache.catalina.util.ServerInfo;
import org.hashdrop.http.server.Capacity;
import org.hashdrop.http.server.HttpSettings;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication
class TomcatConfiguration {
  /** Each cached processor keeps a request's buffers after its client has gone. */
  private static final int CACHED_PROCESSORS = 64;

  private final AtomicReference<UploadHttp1Protocol> protocol = new AtomicReference<>();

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
      factory.setProtocol(UploadHttp1Protocol.class.getName());
      factory.addConnectorCustomizers(
          connector -> configure(connector, settings, capacity, threads));
      factory.addContextCustomizers(
          context -> {
            StandardHost host = (StandardHost) context.getParent();
            host.setErrorReportValveClass(ProblemReportValve.class.getName());
            host.getPipeline().addValve(new ProblemReportValve());
          });
    };
  }

  private void configure(
      Connector connector, HttpSettings settings, Capacity capacity, RequestThreads threads) {
    UploadHttp1Protocol http = (UploadHttp1Protocol) connector.getProtocolHandler();
    // A management port gets a second connector, which carries no transfers.
    if (protocol.compareAndSet(null, http)) {
      http.setExecutor(threads);
    }
    http.setMaxConnections(capacity.connections());
    http.setProcessorCache(CACHED_PROCESSORS);
    http.setConnectionTimeout((int) settings.idleTimeout().toMillis());
    // A dropped connection's thread may still use its buffers, so they must not go to another.
    checkState(
        connector.setProperty("socket.bufferPool", "0"),
        "%s has no setting socket.bufferPool",
        ServerInfo.getServerInfo());
    if (capacity.streamWindow() > 0) {
      http.replaceHttp2(new UploadHttp2Protocol(settings.idleTimeout(), capacity.streamWindow()));
    }
    http.setAllowedTrailerHeaders("Content-MD5,Content-Digest,Repr-Digest,Digest");
    http.setContinueResponseTiming("onRead");
    // Names may hold any character; routes decode the raw path themselves.
    connector.setEncodedSolidusHandling("passthrough");
    connector.setEncodedReverseSolidusHandling("passthrough");
  }
}
