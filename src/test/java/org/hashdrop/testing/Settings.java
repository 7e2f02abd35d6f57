package org.hashdrop.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.hashdrop.testing.s3.StrictS3;
import org.springframework.util.FileSystemUtils;

/** The settings of a service under test, over defaults that keep it to itself. */
public final class Settings {
  private final Map<String, String> values = new LinkedHashMap<>();

  private Settings() {
    // Spelled out so that a bucket in the developer's environment is never used.
    Stream.of("name", "region", "endpoint", "access-key", "secret-key")
        .forEach(name -> with("upload.bucket." + name, ""));
    with("server.port", 0)
        .with("server.address", "127.0.0.1")
        .with("upload.http.shutdown-grace", "1s");
    // Tests count the calls to the store, and give faults to the next one.
    with("hashdrop.holds.poll-millis", 3_600_000);
    try {
      Path dataDir = Files.createTempDirectory("hashdrop-test");
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> FileSystemUtils.deleteRecursively(dataDir.toFile())));
      with("upload.data-dir", dataDir);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The embedded store, in a new data directory. */
  public static Settings embedded() {
    return new Settings();
  }

  public static Settings on(StrictS3 store) {
    return new Settings().with(store.settings());
  }

  /** The bucket that the HASHDROP_TEST_S3_ variables name. */
  public static Settings onTestBucket() {
    return embedded()
        .with("upload.bucket.endpoint", System.getenv("HASHDROP_TEST_S3_ENDPOINT"))
        .with("upload.bucket.name", System.getenv("HASHDROP_TEST_S3_BUCKET"))
        .with(
            "upload.bucket.region",
            System.getenv().getOrDefault("HASHDROP_TEST_S3_REGION", "us-east-1"))
        .with("upload.bucket.access-key", System.getenv("HASHDROP_TEST_S3_ACCESS_KEY"))
        .with("upload.bucket.secret-key", System.getenv("HASHDROP_TEST_S3_SECRET_KEY"))
        .with(
            "upload.bucket.provider",
            System.getenv().getOrDefault("HASHDROP_TEST_S3_PROVIDER", "aws"))
        .with(
            "upload.network.ca-file", System.getenv().getOrDefault("HASHDROP_TEST_S3_CA_FILE", ""));
  }

  public Settings with(String name, Object value) {
    values.put(name, value.toString());
    return this;
  }

  public Settings with(Map<String, String> more) {
    values.putAll(more);
    return this;
  }

  public Settings without(String name) {
    values.remove(name);
    return this;
  }

  public Path dataDir() {
    return Path.of(values.get("upload.data-dir"));
  }

  /** A command line: {@code words}, then the settings. */
  public String[] arguments(String... words) {
    return Stream.concat(
            Stream.of(words),
            values.entrySet().stream().map(each -> "--" + each.getKey() + "=" + each.getValue()))
        .toArray(String[]::new);
  }
}
