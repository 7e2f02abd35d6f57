package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hashdrop.testing.Bytes.MIB;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
  private static final int MAX_SIZE = 6 * MIB;
  private static final StrictS3 store = StrictS3.start();
  private static TestService service;
  private static Http http;

  @BeforeAll
  static void start() {
    service =
        TestService.start(
            Settings.on(store)
                .with("upload.max-size", "6MB")
                .with("upload.allowed-types", "image/*, application/octet-stream")
                .with("upload.memory-wait", "700ms")
                .with("upload.http.max-form-parts", 4)
                .with("upload.http.max-transfers", 3)
                .with("upload.http.idle-timeout", "3s"));
    http = service.http();
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
  }

  @AfterEach
  void nothingIsLeftBehind() {
    service.awaitRest();
    await().until(() -> store.openUploads().isEmpty() && http.metric("hashdrop_transfers") == 0);
    assertThat(store.keys("tmp/")).isEmpty();
    store.reset();
  }

  @ParameterizedTest
  @ValueSource(ints = {MAX_SIZE - 1, MAX_SIZE, MAX_SIZE + 1, 5 * MAX_SIZE})
  void fileSize(int size) {
    byte[] content = Bytes.fresh(size);
    List<Answer> answers =
        List.of(
            http.put("/uploads", content),
            http.putChunked("/uploads", new ByteArrayInputStream(content)),
            http.post("/uploads", new Form().file("f", "f", content)));

    if (size <= MAX_SIZE) {
      answers.forEach(answer -> answer.is(200));
      assertThat(Arrays.mismatch(store.bytes(Bytes.sha256(content)), content)).isEqualTo(-1);
    } else {
      answers.forEach(
          answer -> assertThat(answer.problem(413, "too-large")).contains("UPLOAD_MAX_SIZE"));
      assertThat(store.keys()).isEmpty();
    }
  }

  @Test
  void aClientThatReadsOnlyAfterSendingStillGetsItsRefusal() throws IOException {
    try (Wire wire = service.wire()) {
      wire.request("PUT", "/uploads", "Content-Length: " + 64 * MIB)
          .write(new byte[64 * MIB])
          .answer()
          .problem(413, "too-large");
    }
  }

  @ParameterizedTest
  @CsvSource({"3, 200", "4, 200", "5, 413"})
  void partsInAForm(int parts, int status) {
    Form form = new Form();
    IntStream.range(0, parts).forEach(i -> form.file("f", "f", Bytes.fresh(9)));

    http.post("/uploads", form).is(status);

    assertThat(store.keys()).hasSize(status == 200 ? parts : 0);
  }

  @ParameterizedTest
  @CsvSource({"16383, 404", "16384, 404", "16385, 431"})
  void headerSize(int size, int status) throws IOException {
    String start = "GET /uploads/x HTTP/1.1\r\nHost: localhost\r\nX: ";
    try (Wire wire = service.wire()) {
      wire.write(Bytes.utf8(start + "a".repeat(size - start.length() - 4) + "\r\n\r\n"));

      wire.answer().problem(status, status == 431 ? "headers-too-large" : "not-found");
    }
  }

  @Test
  void allowedTypes() {
    http.put("/uploads/a.png", Bytes.fresh(9)).is(200);
    assertThat(http.put("/uploads/a.pdf", Bytes.fresh(9)).problem(415, "type-not-allowed"))
        .contains("application/pdf", "UPLOAD_ALLOWED_TYPES");
    http.post(
            "/uploads",
            new Form().file("f", "b.png", Bytes.fresh(9)).file("f", "b.html", Bytes.fresh(9)))
        .problem(415, "type-not-allowed");
    http.send(
            "POST",
            "/tus",
            new byte[0],
            "Tus-Resumable",
            "1.0.0",
            "Upload-Length",
            "9",
            "Upload-Metadata",
            "filename YS5wZGY=")
        .problem(415, "type-not-allowed");
    http.post(
            "/upload",
            new Form()
                .field("fileName", "a.pdf")
                .field("chunkNumber", 0)
                .field("totalChunks", 2)
                .file("chunk", "blob", new byte[1]))
        .problem(415, "type-not-allowed");

    assertThat(store.keys()).hasSize(1);
  }

  @Test
  void idleTimeIsLimitedButTotalTimeIsNot() throws Exception {
    byte[] content = Bytes.fresh(10);
    try (Wire stalled = service.wire();
        Wire slow = service.wire()) {
      stalled.request("PUT", "/uploads", "Content-Length: 2").write(new byte[1]);
      slow.request("PUT", "/uploads", "Content-Length: 10");
      for (int i = 0; i < 10; i++) {
        Thread.sleep(400);
        slow.write(content, i, i + 1);
      }

      slow.answer().is(200);
      assertThat(stalled.answer().problem(408, "too-slow")).contains("UPLOAD_HTTP_IDLE_TIMEOUT");
    }
    assertThat(store.keys()).containsExactly(Bytes.sha256(content));
  }

  @Test
  void transfersAtOnce() throws IOException {
    try (Wire first = begin();
        Wire second = begin()) {
      http.put("/uploads", new byte[1]).is(200);
      try (Wire third = begin()) {
        Answer refusal = http.put("/uploads", new byte[1]);

        assertThat(refusal.problem(503, "busy")).contains("UPLOAD_HTTP_MAX_TRANSFERS");
        assertThat(refusal.header("Retry-After")).isNotNull();
        http.get("/actuator/health/readiness").is(200);
        for (Wire running : List.of(first, second, third)) {
          running.write(new byte[1]).answer().is(200);
        }
      }
    }
  }

  @Test
  void aClientWaitsItsTurnForAsLongAsTheOthersMove() throws Exception {
    byte[] content = Bytes.fresh(10);
    try (Wire first = begin(MAX_SIZE);
        Wire second = begin(MAX_SIZE);
        Wire third = begin(MAX_SIZE)) {
      CompletableFuture<Answer> waiting = null;
      // For several times UPLOAD_MEMORY_WAIT.
      for (int step = 0; step < 96; step++) {
        for (Wire running : List.of(first, second, third)) {
          running.write(new byte[MAX_SIZE / 96]);
        }
        waiting = step == 5 ? Background.start(() -> http.put("/uploads", content)) : waiting;
        Thread.sleep(25);
      }

      assertThat(store.bytes(waiting.join().is(200).get("key"))).isEqualTo(content);
    }
  }

  private static Wire begin() throws IOException {
    return begin(1);
  }

  /** An upload that has its place, as its 100 Continue shows. */
  private static Wire begin(int length) throws IOException {
    Wire wire = service.wire();
    wire.request("PUT", "/uploads", "Content-Length: " + length, "Expect: 100-continue")
        .answer()
        .is(100);
    return wire;
  }
}
