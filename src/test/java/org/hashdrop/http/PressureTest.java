package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hashdrop.testing.Background.soon;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.PART;

import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Crowd;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.hashdrop.testing.s3.Write;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A budget with room for one part, few parts, and a store that cuts idle requests. */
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
                .with("upload.bucket.storage-class", "STANDARD_IA")
                .with("upload.bucket.encryption", "sse-s3")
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
    assertThat(store.keys("tmp/")).noneMatch(key -> isPiece(key) || key.startsWith("tmp/staged/"));
    assertThat(store.violations()).isEmpty();
    store.reset();
  }

  private static boolean isPiece(String key) {
    return key.contains("/piece-");
  }

  private static List<Write> pieces() {
    return store.writes().stream().filter(write -> isPiece(write.key())).toList();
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
  @EnumSource
  @Tag("stress")
  void aCrowdSeveralTimesTheBudgetIsStored(Crowd.Way way) throws InterruptedException {
    Crowd crowd = new Crowd(service.http(), 6, PART + MIB, 3 * MIB, way);
    soon().until(() -> !pieces().isEmpty());

    byte[] fast = Bytes.fresh(2 * PART);
    assertStored(service.http().put("/uploads", fast), fast);

    crowd.finishAndAssertStored();
    assertThat(pieces())
        .allSatisfy(
            piece ->
                assertThat(List.of(piece.storageClass(), piece.sse()))
                    .containsExactly("STANDARD", "AES256"));
    assertThat(service.http().metric("hashdrop_paged_pieces_total"))
        .isGreaterThanOrEqualTo(pieces().size());
  }

  @Test
  void smallBodiesOfUnknownLengthFitWithoutPaging() throws InterruptedException {
    new Crowd(service.http(), 12, 300_000, 299_000, Crowd.Way.UNKNOWN_LENGTH)
        .finishAndAssertStored();

    assertThat(pieces()).isEmpty();
  }

  @Test
  void oneUploadThatFitsAddsNoCall() {
    byte[] content = Bytes.fresh(4 * PART);

    assertStored(service.http().put("/uploads", content), content);

    assertThat(store.calls(Op.PUT_OBJECT) + store.calls(Op.GET_OBJECT)).isZero();
  }

  @Test
  void aPartLargerThanTheWholeBudgetGoesThroughAndEachPieceIsReadOnce() {
    byte[] content = Bytes.fresh(80 * MIB);

    Answer receipt =
        service.http().put("/uploads", content, "Repr-Digest", Bytes.reprDigest(content));

    assertStored(receipt, content);
    assertThat(store.object(receipt.get("key")).partSizes()).containsOnly(20L * MIB);
    assertThat(store.calls(Op.GET_OBJECT)).isPositive().isEqualTo(pieces().size());
  }

  @Test
  void aNewcomerIsToldWhatRanOutWhileNoMemoryComesFree() throws Exception {
    byte[] content = Bytes.fresh(PART);
    CompletableFuture<Answer> held;
    try (Gate gate = new Gate(1, call -> true)) {
      store.before(Op.PUT_OBJECT, gate);
      held = Background.start(() -> service.http().put("/uploads", content));
      gate.awaitFull();

      try (PartBuffer unused = service.bean(BufferBudget.class).reserve(MIB)) {
        assertThat(service.http().put("/uploads", new byte[1]).problem(503, "busy"))
            .contains("UPLOAD_MEMORY");
      }
    }
    assertStored(held.join(), content);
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
  void aBodyOfUnknownLengthGetsGrowingParts() {
    byte[] content = Bytes.fresh(5 * PART);

    assertStored(service.http().putChunked("/uploads", new ByteArrayInputStream(content)), content);
  }
}
