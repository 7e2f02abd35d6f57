package org.hashdrop.drop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.Hashdrop;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.content.Json;
import org.hashdrop.content.Receipt;
import org.hashdrop.testing.Settings;

/** The result of the take command, run in this JVM. */
record Take(int status, List<Receipt> receipts) {
  static Take run(Settings settings, Object... folder) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    CommandLine line =
        CommandLine.parse(
            settings.arguments(
                Stream.concat(Stream.of("take"), Stream.of(folder).map(Object::toString))
                    .toArray(String[]::new)));
    int status = Hashdrop.runBatch(line, new PrintStream(out, true, UTF_8));
    return new Take(
        status,
        out.toString(UTF_8)
            .lines()
            .map(json -> Json.read(json.getBytes(UTF_8), Receipt.class))
            .toList());
  }

  List<String> names() {
    return receipts.stream().map(Receipt::name).toList();
  }
}
