package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.hashdrop.Hashdrop;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.content.Json;
import tools.jackson.databind.JsonNode;

/** A batch command that has run to its end in this JVM. */
public record Command(int status, String output) {
  public static Command run(Settings settings, String... words) {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    int status =
        Hashdrop.runBatch(
            CommandLine.parse(settings.arguments(words)), new PrintStream(output, true, UTF_8));
    return new Command(status, output.toString(UTF_8));
  }

  /** Asserts the exit status, and returns the lines of JSON. */
  public List<JsonNode> lines(int expectedStatus) {
    assertThat(status).as(output).isEqualTo(expectedStatus);
    return output.lines().map(line -> Json.read(Bytes.utf8(line), JsonNode.class)).toList();
  }
}
