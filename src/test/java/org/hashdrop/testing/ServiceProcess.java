package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.Hashdrop;

/** Hashdrop in a JVM of its own, for tests of its heap, its signals and its output. */
public final class ServiceProcess implements AutoCloseable {
  private static final Pattern ADDRESS = Pattern.compile("address: +https?://[^/]+:(\\d+)/");

  private final Process process;
  private final Path out;
  private final Path err;

  /** Starts at once. The process sees no UPLOAD_ or AWS_ variable but those given. */
  public ServiceProcess(List<String> jvmFlags, Map<String, String> environment, String... arguments)
      throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.add(System.getProperty("jvm.options", "-XX:+UseSerialGC"));
    command.addAll(jvmFlags);
    command.addAll(List.of("-cp", classPath(), Hashdrop.class.getName()));
    command.addAll(List.of(arguments));
    out = Files.createTempFile("hashdrop", ".out");
    err = Files.createTempFile("hashdrop", ".err");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectOutput(out.toFile()).redirectError(err.toFile());
    builder
        .environment()
        .keySet()
        .removeIf(
            name -> name.matches("(?i)UPLOAD_.*|AWS_.*|.*_PROXY|HOST|PORT|JAVA_TOOL_OPTIONS"));
    builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
    builder.environment().putAll(environment);
    process = builder.start();
  }

  /** Surefire leaves an empty entry, which would add the project's folder and its routes again. */
  private static String classPath() {
    return System.getProperty("java.class.path").replaceFirst(File.pathSeparator + "$", "");
  }

  /** Runs a command with the quick compiler alone, which starts soonest. */
  public static ServiceProcess run(Settings settings, String... words) throws IOException {
    return new ServiceProcess(
        List.of("-Xmx128m", "-XX:TieredStopAtLevel=1"), Map.of(), settings.arguments(words));
  }

  /** Waits until the service is ready, and returns a client for it. */
  public Http http() {
    await()
        .atMost(Duration.ofMinutes(3))
        .until(() -> !process.isAlive() || ADDRESS.matcher(stdout()).find());
    Matcher address = ADDRESS.matcher(stdout());
    assertThat(address.find()).as(() -> stdout() + stderr()).isTrue();
    return new Http(Integer.parseInt(address.group(1)));
  }

  public int awaitExit() throws InterruptedException {
    assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("the process ends").isTrue();
    return process.exitValue();
  }

  public long pid() {
    return process.pid();
  }

  public String stdout() {
    return read(out);
  }

  public String stderr() {
    return read(err);
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGTERM, and does not wait. */
  public void terminate() {
    process.destroy();
  }

  /** Sends SIGKILL, and waits until the process is gone. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() throws IOException {
    kill();
    Files.deleteIfExists(out);
    Files.deleteIfExists(err);
  }
}
