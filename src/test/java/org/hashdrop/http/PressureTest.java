package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hashdrop.testing.Bytes.PART;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A budget with room for one part, and a store that cuts idle requests. */
class PressureTest {
  private static final StrictS3 store =
      StrictS3.start(Rules.aws().withIdleCut(Duration.ofSeconds(2)));
  private static TestService service;

  @BeforeAll
  static void start() {
    service =
        TestService.start(
            Settings.on(store)
                .with("upload.memory", "6MB")
                .with("upload.memory-wait", "60s")
                .with("upload.bucket.max-parts", 4));
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
  }

  @AfterEach
  void nothingIsLeftBehind() {
    service.awaitRest();
    await().until(() -> store.openUploads().isEmpty());
    assertThat(store.violations()).isEmpty();
  }

  private static void assertStored(Answer answer, byte[] content) {
    assertThat(Arrays.mismatch(store.bytes(answer.is(200).get("key")), content)).isEqualTo(-1);
  }

  @Test
  void uploadsTakeTurnsInsteadOfDeadlocking() {
    List<byte[]> files = IntStream.range(0, 4).mapToObj(i -> Bytes.fresh(2 * PART + i)).toList();
    Executor threads = task -> new Thread(task).start();

    List<CompletableFuture<Answer>> answers =
        files.stream()
            .map(
                file ->
                    CompletableFuture.supplyAsync(
                        () -> service.http().put("/uploads", file), threads))
            .toList();

    IntStream.range(0, 4).forEach(i -> assertStored(answers.get(i).join(), files.get(i)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStalledOrTricklingClientLosesItsBufferToOthers(boolean trickles) throws Exception {
    byte[] content = Bytes.fresh(PART + 1);
    try (Wire slow = service.wire()) {
      slow.request("PUT", "/uploads", "Content-Length: " + 2 * PART, "Expect: 100-continue")
          .answer()
          .is(100);
      service.http().put("/uploads", Bytes.fresh(1000)).is(200);

      CompletableFuture<Answer> waiting =
          CompletableFuture.supplyAsync(() -> service.http().put("/uploads", content));
      while (trickles && slow.input().available() == 0) {
        Thread.sleep(200);
        trickle(slow);
      }

      assertStored(waiting.join(), content);
      slow.answer().problem(503, "busy");
    }
  }

  private static void trickle(Wire slow) throws IOException {
    if (slow.input().available() == 0) {
      slow.write(new byte[10]);
    }
  }

  @Test
  void aSenderSlowerThanTheStoresIdleLimitSucceedsWhileNobodyWaits() throws Exception {
    byte[] content = Bytes.fresh(2 * PART);
    try (Wire slow = service.wire()) {
      slow.request("PUT", "/uploads", "Content-Length: " + content.length)
          .write(content, 0, PART + 100);
      Thread.sleep(4000);

      assertStored(slow.write(content, PART + 100, content.length).answer(), content);
    }
  }

  @Test
  void aBodyOfUnknownLengthMayUseAllPartsAndNoMore() {
    byte[] largest = Bytes.fresh(4 * PART);

    assertStored(service.http().putChunked("/uploads", new ByteArrayInputStream(largest)), largest);
    assertThat(
            service
                .http()
                .putChunked("/uploads", Bytes.stream(4L * PART + 1, 1))
                .problem(413, "too-large"))
        .contains("UPLOAD_MEMORY");
  }
}
