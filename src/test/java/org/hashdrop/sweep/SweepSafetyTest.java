package org.hashdrop.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Background.soon;
import static org.hashdrop.testing.Bytes.MIB;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.OpenUpload;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sweep beside work that it must not harm, on a store that behaves as Swift does. */
class SweepSafetyTest {
  private static final Duration AGE = Duration.ofHours(1);
  private static final StrictS3 store = StrictS3.start(Rules.swift());
  private static TestService service;
  private static Http http;

  @BeforeAll
  static void start() {
    service =
        TestService.start(
            Settings.on(store)
                .with("upload.sweep.age", "1h")
                .with("upload.bucket.max-copy-size", "10MB"));
    http = service.http();
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
  }

  @BeforeEach
  void emptyTheStore() {
    store.reset();
  }

  @ParameterizedTest
  @CsvSource({"6, true", "12, true", "12, false"})
  void aHalfFinishedCompletionNeverCostsTheAcknowledgedFile(int mebibytes, boolean withDigest) {
    byte[] content = Bytes.fresh(mebibytes * MIB);
    String key = Bytes.sha256(content);
    String[] headers = {
      "Content-Type", "image/png", withDigest ? "Repr-Digest" : "X-Other", Bytes.reprDigest(content)
    };
    store.inject(Op.COMPLETE_UPLOAD, Fault.HALF_COMPLETE, 100, key::equals);
    http.put("/uploads", content, headers).is(503);
    store.clearFaults();
    assertThat(http.put("/uploads", content, headers).is(200).get("duplicate")).isEqualTo("true");
    assertThat(store.openUploads()).hasSize(1);

    store.age(AGE.multipliedBy(2));
    service.sweep();

    assertThat(store.serves(key, content)).isTrue();
    assertThat(store.object(key).contentType()).isEqualTo("image/png");
    assertThat(store.openUploads()).isEmpty();
  }

  @Test
  void aPatchThatBeginsJustBeforeExpirySurvives() throws IOException {
    byte[] content = Bytes.fresh(100);
    Tus tus = new Tus(http);
    String upload = tus.create(100);
    store.age(AGE.minusSeconds(20));

    try (Wire patch = tus.open(upload, 0, "Content-Length: 50", "Expect: 100-continue")) {
      patch.answer().is(100);
      store.age(Duration.ofMinutes(1));
      service.sweep();
      patch.write(content, 0, 50).answer().is(204);
    }

    assertThat(tus.offset(upload)).isEqualTo(50);
    assertThat(
            store.bytes(
                tus.resume(upload, content)
                    .header("Content-Location")
                    .substring("/uploads/".length())))
        .isEqualTo(content);
  }

  @Test
  void aChunkThatBeginsJustBeforeExpiryKeepsTheEarlierOnes() throws IOException {
    byte[] content = Bytes.fresh(20_000);
    IntFunction<Form> chunk =
        number ->
            new Form()
                .field("fileName", "a")
                .field("totalChunks", 2)
                .field("chunkNumber", number)
                .file("chunk", "blob", Widget.chunk(content, number, 2));
    http.post("/upload", chunk.apply(0)).is(200);
    store.age(AGE.minusSeconds(20));
    byte[] last = chunk.apply(1).bytes();

    try (Wire slow = service.wire()) {
      slow.request(
              "POST", "/upload", "Content-Type: " + Form.TYPE, "Content-Length: " + last.length)
          .write(last, 0, 5000);
      soon().atMost(Duration.ofSeconds(20)).until(() -> store.keys("tmp/chunks/").size() == 2);
      store.age(Duration.ofMinutes(1));
      service.sweep();

      assertThat(slow.write(last, 5000, last.length).answer().is(200).get("sha256"))
          .isEqualTo(Bytes.sha256(content));
    }
  }

  @Test
  void whatCannotBeRemovedDoesNotShieldTheRest() {
    List<String> keys =
        Stream.of("a", "b", "c").map(id -> "tmp/staged/" + id.repeat(32) + "/data").toList();
    store.put(keys.get(0), new byte[1]);
    store.put(keys.get(1), new byte[1]);
    Stream.of("0".repeat(64), keys.get(2)).forEach(store::beginUpload);
    store.inject(Op.DELETE_OBJECT, Fault.ERROR_500, 100, keys.get(0)::equals);
    store.inject(Op.ABORT_UPLOAD, Fault.ERROR_500, 100, "0".repeat(64)::equals);
    store.age(AGE.multipliedBy(2));

    service.sweep();

    assertThat(store.keys()).containsExactly(keys.get(0));
    assertThat(store.openUploads()).map(OpenUpload::key).containsExactly("0".repeat(64));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10})
  void aBucketThatListsOutOfOrderIsRefusedAtStart(int objects) {
    IntStream.range(0, objects).forEach(i -> store.put("%064x".formatted(i), new byte[1]));
    store.listInOrder(false);

    assertThatThrownBy(() -> TestService.start(Settings.on(store)).close())
        .rootCause()
        .hasMessageContaining("does not list its keys in order");
    assertThat(store.keys()).hasSize(objects);
  }
}
