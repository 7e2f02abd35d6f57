package org.hashdrop.gate;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;

/** One file that someone sends to an inbox. */
record Parcel(
    Site site, Sender sender, Supplier<String> tokens, String inbox, String filename, String text) {
  byte[] bytes() {
    return Bytes.utf8(text);
  }

  Http http() {
    return site.service.http().as(tokens.get());
  }

  String name() {
    return inbox + "/" + filename;
  }

  /** {@code path}, with the inbox where the sender names it. */
  String at(String path) {
    return sender == Sender.GENERAL_NAMING_THE_INBOX
        ? path + (path.contains("?") ? "&" : "?") + "inbox=" + inbox
        : path;
  }

  Form form() {
    return new Form().file("upload", filename, bytes());
  }

  /** Sends two chunks, each as {@code chunk} makes its request. */
  Answer inTwo(BiFunction<Integer, byte[], Answer> chunk) {
    Answer first = chunk.apply(0, Widget.chunk(bytes(), 0, 2));
    return first.status() == 200 ? chunk.apply(1, Widget.chunk(bytes(), 1, 2)) : first;
  }

  Answer byWidget(Widget widget) {
    Widget.Attempt attempt =
        new Widget.Attempt(filename, 2, bytes().length, UUID.randomUUID().toString());
    return inTwo(
        (number, chunk) -> {
          Form form = new Form();
          widget.fields(attempt, number).forEach(form::field);
          return http().post(at("/upload"), form.file("file", filename, chunk));
        });
  }

  /** Creates a tus upload, and has {@code next} go on at its Location. */
  Answer byTus(byte[] body, Function<String, Answer> next, String... headers) {
    String[] all =
        Stream.concat(
                Stream.of(headers),
                Stream.of(
                    "Content-Type", Tus.BYTES, "Upload-Metadata", Tus.pair("filename", filename)))
            .toArray(String[]::new);
    Answer created = new Tus(http()).send("POST", at("/tus"), body, all);
    return created.status() == 201 ? next.apply(created.header("Location")) : created;
  }

  Answer patch(String upload) {
    return new Tus(http())
        .patch(upload, bytes(), 0, bytes().length, "Upload-Length", "" + bytes().length);
  }

  Answer receipt(String upload) {
    return new Tus(http()).get(upload);
  }

  /** Puts the file in a folder, and returns where. A long name becomes several levels. */
  Path dropInto(Path folder) throws IOException {
    Path file = folder.resolve(filename.replaceAll("(.{200})", "$1/"));
    Files.createDirectories(file.getParent());
    return Files.move(Files.write(file.resolveSibling(".part"), bytes()), file);
  }

  String throughRoute(CamelContext camel, String uri) throws IOException {
    try (ProducerTemplate routes = camel.createProducerTemplate()) {
      Exception failure =
          routes
              .send(
                  uri,
                  exchange -> {
                    exchange.getMessage().setBody(bytes());
                    exchange.getMessage().setHeader("CamelHashdropName", name());
                  })
              .getException();
      return failure == null ? Source.STORED : failure.getMessage();
    }
  }
}
