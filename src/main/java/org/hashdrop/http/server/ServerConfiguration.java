package org.hashdrop.http.server;

import com.sun.management.UnixOperatingSystemMXBean;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.Filter;
import java.lang.management.ManagementFactory;
import org.hashdrop.activity.Activity;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.queue.TransferQueue;
import org.hashdrop.settings.SftpSettings;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.StoreSettings;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.server.Ssl;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.boot.web.servlet.FilterRegistration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;

@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication
class ServerConfiguration {

  @Bean
  Capacity httpCapacity(
      HttpSettings settings,
      BufferBudget budget,
      ServerProperties server,
      StoreSettings store,
      SftpSettings sftp) {
    long openFiles =
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
            ? unix.getMaxFileDescriptorCount()
            : Long.MAX_VALUE;
    return Capacity.of(
        new Capacity.Machine(
            budget.spareHeap() - sftp.shareOf(budget.spareHeap()),
            openFiles,
            Ssl.isEnabled(server.getSsl()),
            store.usesTls(),
            server.getHttp2().isEnabled()),
        settings.maxTransfers());
  }

  @Bean
  TransferQueue transferQueue(HttpSettings settings, Capacity capacity, UploadSettings upload) {
    return new TransferQueue(
        capacity.places(),
        upload.memoryWait(),
        settings.idleTimeout(),
        settings.minRate().toBytes());
  }

  @Bean
  Transfers transfers(
      HttpSettings settings,
      Capacity capacity,
      TransferQueue queue,
      ServletContainer server,
      UploadSettings upload,
      MeterRegistry meters) {
    return new Transfers(settings, capacity, queue, server, upload.memoryWait(), meters);
  }

  /** After the filters for forwarded headers and request metrics. */
  @Bean
  @FilterRegistration(order = Ordered.HIGHEST_PRECEDENCE + 2)
  ErrorAndReadinessFilter errorAndReadinessFilter(
      Transfers transfers, FileLog files, Activity activity) {
    return new ErrorAndReadinessFilter(transfers, new ErrorReports(files, activity));
  }

  /** After the filters for origins and access. */
  @Bean
  @FilterRegistration(order = Ordered.HIGHEST_PRECEDENCE + 10)
  Filter readinessGate(ErrorAndReadinessFilter filter) {
    return filter::refuseUnlessOpen;
  }

  @Bean("platform-http-engine")
  CallEngine callEngine(Environment environment, Transfers transfers, ServletContainer server) {
    return new CallEngine(
        environment.getProperty("server.port", Integer.class, 8080), transfers, server);
  }
}
