package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Background.soon;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.camel.Exchange;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.ingest.IngestHeaders;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.CheckedInbox;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;

/** The things that happen in one step. Each returns what it did, for the history. */
final class Operations {
  private final World world;
  private final StrictS3 store;

  Operations(World world) {
    this.world = world;
    this.store = world.store;
  }

  String upload() {
    Sample sample = world.anySample();
    String name = world.anyName();
    String filename = CheckedInbox.filename(name);
    Http http = world.anyNodeFor(name);
    String[] headers = {
      "Content-Type",
      world.anyType(),
      world.any(List.of("Repr-Digest", "X-Other")),
      Bytes.reprDigest(sample.bytes)
    };
    String way =
        world.any(
            List.of(
                "PUT", "unknown length", "form", "form by PUT", "unnamed", "gzip", "digest alone"));
    Form form = new Form().file("file", filename, sample.bytes);
    Answer answer =
        switch (way) {
          case "PUT" -> http.put("/files/" + name, sample.bytes, headers);
          case "unknown length" ->
              http.putChunked("/files/" + name, new ByteArrayInputStream(sample.bytes), headers);
          case "form" -> http.post("/upload", form);
          case "form by PUT" -> http.put("/files/" + name, form.bytes(), "Content-Type", Form.TYPE);
          case "unnamed" -> http.put("/uploads/" + filename, sample.bytes, headers);
          case "gzip" ->
              http.put("/files/" + name, Bytes.gzip(sample.bytes), "Content-Encoding", "gzip");
          default ->
              http.put(
                  "/files/" + name, new byte[0], "Repr-Digest", Bytes.reprDigest(sample.bytes));
        };
    if (!way.equals("digest alone") || answer.status() != 422) {
      world.settle(answer, sample, way.equals("unnamed") && name.equals(filename) ? null : name);
    }
    return way + " of " + sample + " to " + name + " with " + headers[2] + ": " + answer.status();
  }

  String uploadThroughARoute() {
    Sample sample = world.anySample();
    String name = world.anyName();
    Exchange result =
        world
            .anyService()
            .bean(ProducerTemplate.class)
            .request(
                "direct:ingest",
                exchange -> {
                  exchange.getMessage().setBody(new ByteArrayInputStream(sample.bytes));
                  exchange.getMessage().setHeader(IngestHeaders.NAME, name);
                  exchange
                      .getMessage()
                      .setHeader(
                          IngestHeaders.SHA256, world.random.nextBoolean() ? sample.sha256 : null);
                });
    if (result.getMessage().getBody() instanceof Receipt receipt) {
      world.model.acknowledged(sample, receipt.url(), name);
    } else {
      assertThat(ProblemException.from(result.getException()).problem().status()).isEqualTo(503);
      world.model.mayHaveNamed(sample, name);
    }
    return "route with " + sample + " to " + name;
  }

  String dropAFile() throws IOException {
    store.clearFaults();
    Sample sample = world.anySample();
    String name = world.anyName();
    Files.createDirectories(world.dropDir.resolve(name).getParent());
    Path file =
        Files.move(
            Files.write(world.dropDir.resolve(name + ".part"), sample.bytes),
            world.dropDir.resolve(name));
    soon().until(() -> !Files.exists(file));
    world.model.acknowledged(sample, "/uploads/" + sample.key, name);
    return "drop of " + sample + " as " + name;
  }

  /** The type is left out, since two first uploads of one content may each write theirs. */
  String uploadTogether() {
    String name = world.anyName();
    List<Sample> samples = Stream.generate(world::anySample).limit(3).toList();
    List<CompletableFuture<Answer>> running = new ArrayList<>();
    for (Sample sample : samples) {
      Http http = world.anyNodeFor(name);
      String header = world.any(List.of("Repr-Digest", "X-Other"));
      running.add(
          Background.start(
              () ->
                  http.put(
                      "/files/" + name, sample.bytes, header, Bytes.reprDigest(sample.bytes))));
    }
    List<Answer> answers = running.stream().map(CompletableFuture::join).toList();
    IntStream.range(0, 3).forEach(i -> world.settle(answers.get(i), samples.get(i), name));
    samples.forEach(sample -> world.model.mayHaveNamed(sample, name));
    return "uploads of " + samples + " to " + name + " at once";
  }

  String halfComplete() {
    Sample large = world.samples.stream().filter(Sample::isLarge).findFirst().orElseThrow();
    delete(large);
    store.inject(Op.COMPLETE_UPLOAD, Fault.HALF_COMPLETE, 100);
    world
        .anyNode()
        .put("/uploads/a.bin", large.bytes, "Repr-Digest", Bytes.reprDigest(large.bytes))
        .is(503);
    store.clearFaults();
    world.settle(world.anyNode().put("/uploads/a.bin", large.bytes), large, null);
    return "half a completion of " + large + ", and its retry";
  }

  String delete() {
    return delete(world.anySample());
  }

  private String delete(Sample sample) {
    store.clearFaults();
    assertThat(world.anyNode().as("admin").delete("/uploads/" + sample.key).status())
        .isIn(204, 404);
    world.model.lost(sample, false);
    return "delete of " + sample;
  }

  String damage() {
    store.clearFaults();
    Sample sample = world.anySample();
    String kind = world.any(List.of("cut", "unreadable", "flipped"));
    if (!store.keys().contains(sample.key)) {
      return "no damage";
    }
    switch (kind) {
      case "cut" -> store.put(sample.key, Arrays.copyOf(sample.bytes, sample.bytes.length - 1));
      case "unreadable" -> store.makeUnreadable(sample.key);
      default -> store.put(sample.key, Bytes.withFlippedBit(sample.bytes, 100));
    }
    // Nothing short of reading it all shows a flipped bit in a large object.
    boolean seen = kind.equals("flipped") && (sample.isLarge() || world.random.nextBoolean());
    if (seen) {
      assertThatThrownBy(() -> world.anyNode().get("/uploads/" + sample.key))
          .isInstanceOf(UncheckedIOException.class);
    }
    world.model.lost(sample, !seen && kind.equals("flipped"));
    String done = sample + " is " + kind + (seen ? ", and that is seen" : "");
    // Left to chance, the next upload of this content would seldom be one that declares it.
    return world.random.nextBoolean() ? done : done + "; " + uploadByDigest(sample);
  }

  private String uploadByDigest(Sample sample) {
    Http http = world.anyNode();
    String[] digest = {"Repr-Digest", Bytes.reprDigest(sample.bytes)};
    boolean withLength = world.random.nextBoolean();
    world.settle(
        withLength
            ? http.put("/uploads/a.bin", sample.bytes, digest)
            : http.putChunked("/uploads/a.bin", new ByteArrayInputStream(sample.bytes), digest),
        sample,
        null);
    return "upload by digest, " + (withLength ? "with" : "without") + " a length";
  }

  /** One workspace cannot be removed, and the others must go all the same. */
  String sweep() {
    String stuck = "tmp/staged/" + "0".repeat(32) + "/data";
    String next = "tmp/staged/" + "1".repeat(32) + "/data";
    Stream.of(stuck, next).forEach(key -> store.put(key, new byte[1]));
    store.age(World.SWEEP_AGE.plusMinutes(1));
    boolean fails = world.random.nextInt(3) == 0;
    world.sweep(
        () -> store.inject(Op.DELETE_OBJECT, Fault.ERROR_500, fails ? 100 : 0, stuck::equals));
    assertThat(store.keys()).doesNotContain(next);
    return "sweep of all that rests";
  }

  String patchNearExpiry() throws IOException {
    store.clearFaults();
    Tus tus = new Tus(world.anyNode());
    String upload = tus.create(100);
    store.age(World.SWEEP_AGE.minusSeconds(30));
    try (Wire patch = tus.open(upload, 0, "Content-Length: 50", "Expect: 100-continue")) {
      patch.answer().is(100);
      store.age(Duration.ofMinutes(1));
      world.sweep(() -> {});
      patch.write(new byte[50]).answer().is(204);
    }
    assertThat(new Tus(world.anyNode()).offset(upload)).isEqualTo(50);
    return "PATCH across its expiry and a sweep";
  }

  String chunksOnUnsortedListings() {
    store.clearFaults();
    Sample sample = world.anySample();
    Widget.Attempt attempt =
        new Widget.Attempt("a.bin", 4, sample.bytes.length, "id" + world.random.nextLong());
    for (int number = 0; number < 3; number++) {
      Widget.DROPZONE
          .send(world.anyNode(), "/uploads", attempt, number, Widget.chunk(sample.bytes, number, 4))
          .is(200);
    }
    store.listInOrder(false);
    Answer last =
        Widget.DROPZONE.send(
            world.anyNode(), "/uploads", attempt, 3, Widget.chunk(sample.bytes, 3, 4));
    store.listInOrder(true);
    last.problem(502, "store-refused");
    return "chunks of " + sample + " on unsorted listings";
  }
}
