package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Programs that tests need. Where one is missing the test is skipped, except in CI. */
public final class Programs {
  private Programs() {}

  public static String find(String name) {
    Optional<String> found =
        Stream.of(System.getenv("PATH"), "/usr/sbin")
            .flatMap(path -> Stream.of(path.split(File.pathSeparator)))
            .map(directory -> Path.of(directory, name))
            .filter(Files::isExecutable)
            .map(Path::toString)
            .findFirst();
    if (!"true".equals(System.getenv("CI"))) {
      Assumptions.assumeTrue(found.isPresent(), name + " is not installed");
    }
    return found.orElseThrow(() -> new AssertionError("CI must install " + name));
  }

  /** Runs a program to its end, which must be a success. */
  public static void run(String name, String... arguments)
      throws IOException, InterruptedException {
    runWithInput("", name, arguments);
  }

  public static void runWithInput(String input, String name, String... arguments)
      throws IOException, InterruptedException {
    List<String> command = Stream.concat(Stream.of(find(name)), Stream.of(arguments)).toList();
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
