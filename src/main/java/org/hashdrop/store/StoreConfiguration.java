package org.hashdrop.store;

import java.nio.file.Files;
import org.hashdrop.content.SetupException;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.net.Outbound;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.client.StoreClock;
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
      @Value("${hashdrop.checking:false}") boolean checking,
      @Value("${hashdrop.needs-files:false}") boolean needsFiles) {
    // A backup of a new, empty store would look like a good one.
    SetupException.require(
        !needsFiles
            || !settings.isEmbedded()
            || embedded.isRemote()
            || Files.isDirectory(upload.dataPath().resolve(EmbeddedStore.BUCKET)),
        upload.dataPath()
            + " holds no embedded store; give this command the service's UPLOAD_DATA_DIR or its bucket.");
    return new Connection(
        settings,
        outbound,
        () ->
            checking
                ? EmbeddedStore.startOnTrial(upload.dataPath(), embedded)
                : EmbeddedStore.start(upload.dataPath(), embedded));
  }

  /** Verifies the setup at startup, except in the check command, which reports errors itself. */
  @Bean
  StoreSetup storeSetup(
      Connection connection,
      StoreSettings settings,
      Bucket bucket,
      StoreThreads threads,
      ChecksumTrial checksums,
      @Value("${hashdrop.checking:false}") boolean checking) {
    StoreSetup setup =
        new StoreSetup(connection, settings, bucket, new ListingOrder(bucket, threads), checksums);
    if (!checking) {
      setup.requireAtStart();
    }
    return setup;
  }

  @Bean
  StoreClock storeClock(Connection connection) {
    return connection.direct().clock();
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
}
