package org.hashdrop.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.net.Outbound;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.embedded.EmbeddedSettings;
import org.hashdrop.store.embedded.EmbeddedStore;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** The embedded store that a data directory may still hold, now that a bucket is set. */
@Internal
@Component
@Order(1)
public final class FormerStore implements SetupCheck {
  /** The embedded store, which runs until this is closed. */
  public record Opened(Bucket bucket, Contents contents, Runnable stop) implements AutoCloseable {
    @Override
    public void close() {
      stop.run();
    }
  }

  private final StoreSettings settings;
  private final EmbeddedSettings embedded;
  private final Path dataDir;
  private final Outbound outbound;
  private final StoreThreads threads;

  FormerStore(
      StoreSettings settings,
      EmbeddedSettings embedded,
      UploadSettings upload,
      Outbound outbound,
      StoreThreads threads,
      @Value("${hashdrop.serving}") boolean serving) {
    this.settings = settings;
    this.embedded = embedded;
    this.dataDir = upload.dataPath();
    this.outbound = outbound;
    this.threads = threads;
    if (serving) {
      warning().ifPresent(LoggerFactory.getLogger(FormerStore.class)::warn);
    }
  }

  @Override
  public void check(Report report) {
    warning().ifPresent(report::warn);
  }

  private Optional<String> warning() {
    return settings.isEmbedded() || !hasLocalFiles()
        ? Optional.empty()
        : Optional.of(
            "%s still holds an embedded store with files, which are not served while a bucket is set. Copy them into the bucket with \"hashdrop migrate\", and then move that folder away."
                .formatted(dataDir.resolve(EmbeddedStore.BUCKET)));
  }

  private boolean hasLocalFiles() {
    try (Stream<Path> entries = Files.list(dataDir.resolve(EmbeddedStore.BUCKET))) {
      return entries
          .map(entry -> entry.getFileName().toString())
          .anyMatch(name -> name.equals("names") || ContentKey.parse(name).isPresent());
    } catch (IOException | UncheckedIOException noStore) {
      return false;
    }
  }

  /**
   * Opens the store. Throws a {@link SetupException} if no bucket is set or no such store exists.
   */
  public Opened open() {
    SetupException.require(
        !settings.isEmbedded(),
        "migrate copies the embedded store into a bucket; set UPLOAD_BUCKET_NAME and the bucket's connection settings.");
    SetupException.require(
        embedded.isRemote() || hasLocalFiles(),
        dataDir
            + " holds no embedded store with files; set UPLOAD_DATA_DIR to the folder that does.");
    Connection connection =
        new Connection(
            new Binder().bindOrCreate("upload.bucket", StoreSettings.class),
            outbound,
            () -> EmbeddedStore.start(dataDir, embedded));
    Bucket bucket = new Bucket(connection, threads);
    return new Opened(bucket, new Contents(bucket), connection::close);
  }
}
