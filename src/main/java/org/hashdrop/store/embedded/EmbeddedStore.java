package org.hashdrop.store.embedded;

import static java.util.Objects.requireNonNullElse;

import com.google.common.io.Closer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.UUID;
import org.gaul.s3proxy.S3Proxy;
import org.gaul.s3proxy.auth.AuthenticationType;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.remote.LoginRefused;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.FileSystemUtils;

/** Serves a directory as one S3 bucket, on a random loopback port with random keys. */
public final class EmbeddedStore implements AutoCloseable {
  public static final String BUCKET = "store";

  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedStore.class);

  /** Threads are started on demand, and each running download holds one. */
  private static final int MAX_THREADS = 8192;

  private final String accessKey = UUID.randomUUID().toString();
  private final String secretKey = UUID.randomUUID().toString();
  private final Closer resources;
  private final Volume volume;
  private final S3Proxy proxy;

  private EmbeddedStore(Path dataDir, EmbeddedSettings settings, boolean onTrial, Closer resources)
      throws Exception {
    this.resources = resources;
    if (onTrial) {
      removeIfNew(dataDir.resolve(DataDirLock.NAME).toAbsolutePath());
    }
    if (!Files.isDirectory(dataDir)) {
      Files.createDirectories(dataDir);
    }
    resources.register(DataDirLock.take(dataDir));
    if (onTrial && Files.notExists(dataDir.resolve(BUCKET), LinkOption.NOFOLLOW_LINKS)) {
      // The directory is found missing and later removed under the lock, so no other process uses
      // it.
      resources.register(() -> FileSystemUtils.deleteRecursively(dataDir.resolve(BUCKET)));
    }
    Volume remote = settings.remoteVolume().orElse(null);
    volume = resources.register(remote != null ? remote : LocalVolume.in(dataDir.resolve(BUCKET)));
    proxy =
        S3Proxy.builder()
            .blobStore(new VolumeBlobStore(volume, prepare(volume)))
            .endpoint(URI.create("http://127.0.0.1:0"))
            .awsAuthentication(AuthenticationType.AWS_V4, accessKey, secretKey)
            .ignoreUnknownHeaders(true)
            .jettyMaxThreads(MAX_THREADS)
            // The service's requests have ended by shutdown. A timeout would wait for idle
            // connections.
            .stopTimeout(0)
            .build();
    resources.register(this::stopProxy);
    proxy.start();
  }

  /**
   * If the path does not exist yet, removes it on close, along with any new parents that are empty.
   */
  private void removeIfNew(@Nullable Path path) {
    if (path != null && Files.notExists(path, LinkOption.NOFOLLOW_LINKS)) {
      removeIfNew(path.getParent());
      resources.register(() -> path.toFile().delete());
    }
  }

  /** Starts the store, or throws a {@link SetupException} that says why it cannot. */
  public static EmbeddedStore start(Path dataDir, EmbeddedSettings settings) {
    return start(dataDir, settings, false);
  }

  /**
   * Like {@link #start}, but closing the store removes the files and directories that it created.
   */
  @Internal
  public static EmbeddedStore startOnTrial(Path dataDir, EmbeddedSettings settings) {
    return start(dataDir, settings, true);
  }

  private static EmbeddedStore start(Path dataDir, EmbeddedSettings settings, boolean onTrial) {
    Closer resources = Closer.create();
    try {
      return new EmbeddedStore(dataDir, settings, onTrial, resources);
    } catch (Exception e) {
      try {
        resources.close();
      } catch (IOException alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e instanceof SetupException named ? named : unusable(dataDir.toString(), e);
    }
  }

  private static Layout prepare(Volume volume) {
    Layout layout = new Layout(volume);
    try {
      layout.prepare();
    } catch (Volume.AwayException e) {
      SetupException.require(!(e.getCause() instanceof LoginRefused), e.getMessage() + ".");
      LOG.warn("The embedded store responds with 503 for now: {}", e.getMessage());
    } catch (IOException e) {
      throw unusable(volume.location(), e);
    }
    return layout;
  }

  private static SetupException unusable(String place, Exception e) {
    String reason = requireNonNullElse(e.getMessage(), e.toString());
    if (e instanceof AccessDeniedException) {
      reason = "permission is denied for " + reason;
    } else if (e instanceof FileAlreadyExistsException) {
      reason = reason + " is not a directory";
    } else if (e instanceof NoSuchFileException) {
      reason = reason + " cannot be created";
    }
    return new SetupException(
        "The embedded store cannot use %s (%s); give it a directory that it can write."
            .formatted(place, reason),
        e);
  }

  public URI endpoint() {
    return URI.create("http://127.0.0.1:" + proxy.getPort());
  }

  public String accessKey() {
    return accessKey;
  }

  public String secretKey() {
    return secretKey;
  }

  /** Where the data is, for messages and logs. It contains no secret. */
  public String location() {
    return volume.location();
  }

  @Override
  public void close() {
    try {
      resources.close();
    } catch (IOException e) {
      throw new UncheckedIOException("the embedded store did not stop", e);
    }
  }

  private void stopProxy() throws IOException {
    try {
      proxy.stop();
    } catch (Exception e) {
      throw new IOException(e);
    }
  }
}
