package org.hashdrop.drop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.Receipt;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Settings;

/** The result of the take command, run in this JVM. */
record Take(int status, List<Receipt> receipts) {
  static Take run(Settings settings, Object... folder) {
    Command take =
        Command.run(
            settings,
            Stream.concat(Stream.of("take"), Stream.of(folder).map(Object::toString))
                .toArray(String[]::new));
    return new Take(
        take.status(),
        take.output().lines().map(json -> Json.read(json.getBytes(UTF_8), Receipt.class)).toList());
  }

  List<String> names() {
    return receipts.stream().map(Receipt::name).toList();
  }
}
