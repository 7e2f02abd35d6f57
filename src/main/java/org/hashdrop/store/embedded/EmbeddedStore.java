package org.hashdrop.store.embedded;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.gaul.s3proxy.S3Proxy;
import org.gaul.s3proxy.auth.AuthenticationType;
import org.gaul.s3proxy.nio2blob.FilesystemNio2BlobStore;
import org.hashdrop.content.SetupException;

/** Serves a directory as one S3 bucket, on a random loopback port with random keys. */
public final class EmbeddedStore implements AutoCloseable {
  public static final String BUCKET = "store";

  private final String accessKey = UUID.randomUUID().toString();
  private final String secretKey = UUID.randomUUID().toString();
  private final Path directory;
  private final S3Proxy proxy;

  private EmbeddedStore(Path dataDir) throws Exception {
    directory = Files.createDirectories(dataDir.resolve(BUCKET));
    proxy =
        S3Proxy.builder()
            .blobStore(new FilesystemNio2BlobStore(dataDir.toString()))
            .endpoint(URI.create("http://127.0.0.1:0"))
            .awsAuthentication(AuthenticationType.AWS_V4, accessKey, secretKey)
            .ignoreUnknownHeaders(true)
            .build();
    proxy.start();
  }

  /** Starts the store, or throws a {@link SetupException} that says why it cannot. */
  public static EmbeddedStore start(Path dataDir, EmbeddedSettings settings) {
    try {
      return new EmbeddedStore(dataDir);
    } catch (Exception e) {
      throw new SetupException("The embedded store cannot start in " + dataDir + ": " + e, e);
    }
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

  /** Where the data is, for people. Holds no secret. */
  public String location() {
    return directory.toString();
  }

  @Override
  public void close() {
    try {
      proxy.stop();
    } catch (Exception e) {
      throw new IllegalStateException("the embedded store did not stop", e);
    }
  }
}
