package org.hashdrop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.cli.BatchCommand;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.content.Sizes;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.util.FileSystemUtils;

/**
 * Runs the main jobs once on a throw-away store, so that the JVM can archive the classes that they
 * load. The build runs it, and so it must see none of the builder's settings.
 */
final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    Path data = Files.createTempDirectory("hashdrop-rehearsal");
    try {
      Path folder = Files.createDirectory(data.resolve("in"));
      Files.writeString(folder.resolve("a.txt"), "a");
      try (ConfigurableApplicationContext take = start(data, "take", folder.toString())) {
        take.getBean("take", BatchCommand.class)
            .run(
                List.of(folder.toString()),
                new PrintStream(OutputStream.nullOutputStream(), true, UTF_8));
      }
      try (ConfigurableApplicationContext service = start(data, "serve")) {
        String base =
            "http://127.0.0.1:" + service.getEnvironment().getProperty("local.server.port");
        request(base + "/actuator/health/readiness", 0);
        request(base + "/files/large.bin", 6 * Sizes.MIB);
        request(base + "/files/large.bin", 0);
      }
    } finally {
      FileSystemUtils.deleteRecursively(data);
    }
    System.exit(0);
  }

  private static ConfigurableApplicationContext start(Path data, String... words) {
    CommandLine line =
        CommandLine.parse(
            Stream.concat(
                    Stream.of(words),
                    Stream.of(
                        "--server.port=0",
                        "--logging.level.org.hashdrop=ERROR",
                        "--upload.data-dir=" + data,
                        "--upload.drop.quiet=0s"))
                .toArray(String[]::new));
    StandardEnvironment environment = new StandardEnvironment();
    environment
        .getPropertySources()
        .remove(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME);
    SpringApplication application = Hashdrop.application(line);
    application.setEnvironment(environment);
    return application.run(line.settings().toArray(String[]::new));
  }

  /** A PUT of so many bytes, or else a GET. */
  private static void request(String url, int size) throws IOException {
    HttpURLConnection request =
        (HttpURLConnection) URI.create(url).toURL().openConnection(Proxy.NO_PROXY);
    if (size > 0) {
      request.setRequestMethod("PUT");
      request.setDoOutput(true);
      request.getOutputStream().write(new byte[size]);
    }
    try (InputStream answer = request.getInputStream()) {
      answer.transferTo(OutputStream.nullOutputStream());
    }
  }
}
