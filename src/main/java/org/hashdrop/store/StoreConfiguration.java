package org.hashdrop.store;

import org.apache.camel.component.aws2.s3.AWS2S3Component;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.settings.SweepSettings;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.embedded.EmbeddedSettings;
import org.hashdrop.store.embedded.EmbeddedStore;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.unit.DataSize;

@Configuration(proxyBeanMethods = false)
class StoreConfiguration {
  @Bean
  Connection connection(StoreSettings settings, UploadSettings upload, EmbeddedSettings embedded) {
    return new Connection(settings, () -> EmbeddedStore.start(upload.dataPath(), embedded));
  }

  @Bean(name = "storeHealthIndicator", initMethod = "checkSetup")
  StoreProbe storeProbe(
      Connection connection, StoreThreads threads, Bucket bucket, StoreSettings settings) {
    // The embedded store sorts its listings, and AWS's buckets that do not are known by their name.
    Runnable checkOrder =
        settings.endpoint().isEmpty() ? () -> {} : new ListingOrder(bucket, threads)::require;
    return new StoreProbe(connection, threads, checkOrder);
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
