package org.hashdrop.store;

import org.apache.camel.component.aws2.s3.AWS2S3Component;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.net.Outbound;
import org.hashdrop.settings.SweepSettings;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.embedded.EmbeddedSettings;
import org.hashdrop.store.embedded.EmbeddedStore;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.unit.DataSize;

@Configuration(proxyBeanMethods = false)
class StoreConfiguration {
  @Bean
  Connection connection(
      StoreSettings settings,
      UploadSettings upload,
      EmbeddedSettings embedded,
      Outbound outbound,
      @Value("${hashdrop.checking:false}") boolean checking) {
    return new Connection(
        settings,
        outbound,
        () ->
            checking
                ? EmbeddedStore.startOnTrial(upload.dataPath(), embedded)
                : EmbeddedStore.start(upload.dataPath(), embedded));
  }

  /** The check command reports a wrong setup as one of its lines. */
  @Bean
  StoreSetup storeSetup(
      Connection connection,
      StoreSettings settings,
      Bucket bucket,
      StoreThreads threads,
      @Value("${hashdrop.checking:false}") boolean checking) {
    StoreSetup setup =
        new StoreSetup(connection, settings, bucket, new ListingOrder(bucket, threads));
    if (!checking) {
      setup.requireAtStart();
    }
    return setup;
  }

  @Bean
  StoreThreads storeThreads() {
    return new StoreThreads();
  }

  @Bean
  Bucket bucket(Connection connection, StoreThreads threads) {
    return new Bucket(connection, threads);
  }

  @Bean
  Multiparts multiparts(Connection connection, Bucket bucket) {
    return new Multiparts(connection, bucket);
  }

  @Bean
  Heartbeats heartbeats(Bucket bucket, StoreThreads threads, SweepSettings sweep) {
    return new Heartbeats(bucket, threads, sweep.age());
  }

  @Bean
  SizeLimits sizeLimits(UploadSettings upload, StoreSettings store, BufferBudget budget) {
    DataSize maxSize = upload.maxSize();
    return new SizeLimits(
        maxSize == null ? Long.MAX_VALUE : maxSize.toBytes(),
        store.partSize().toBytes(),
        budget.largestBuffer(),
        store.partLimit(),
        store.needsEqualParts());
  }

  @Bean
  StreamWriter streamWriter(
      Connection connection,
      Bucket bucket,
      Multiparts multiparts,
      SizeLimits limits,
      BufferBudget budget,
      StoreThreads threads,
      StoreSettings settings) {
    return new StreamWriter(
        bucket,
        connection.writeOptions(),
        multiparts,
        limits,
        budget,
        threads,
        settings.parallelParts());
  }

  @Bean
  Copier copier(
      Connection connection,
      Multiparts multiparts,
      Heartbeats heartbeats,
      StoreThreads threads,
      StoreSettings settings) {
    return new Copier(connection, multiparts, heartbeats, threads, settings);
  }

  @Bean("aws2-s3")
  AWS2S3Component s3Component(Bucket bucket, StreamWriter writer, Copier copier) {
    return new StreamingS3Component(
        endpoint -> new StreamingS3Producer(endpoint, bucket, writer, copier));
  }
}
