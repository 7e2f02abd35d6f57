package org.hashdrop.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;
import static org.hashdrop.testing.Eventually.eventually;

import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class ErasureTest extends OnCollectingService {
  @ParameterizedTest
  @ValueSource(ints = {0, 100, PART + 1})
  void deletingANameErasesEachOfItsVersionsAtOnce(int size) {
    byte[] content = fresh(size);
    String first =
        root.put("/files/acme/e.one", content, "Repr-Digest", Bytes.reprDigest(content)).get("key");
    Answer second = root.put("/files/acme/e.one", fresh(10)).is(200);
    assertThat(second.json().has("expires")).isFalse();
    assertThat(store.bytes(first)).isEqualTo(content);

    service.http().as("acme").delete("/files/acme/e.one").is(204);

    assertThat(tracesOf(first)).isEmpty();
    assertThat(tracesOf(second.get("key"))).isEmpty();
  }

  @Test
  void theLongestNameHasAHoldToo() {
    String name = "month/" + "é/".repeat(281) + "a";
    assertThat(Bytes.utf8(name)).hasSize(FileName.MAX_BYTES);
    String key = root.put("/files/" + Http.encode(name), fresh(10)).is(200).get("key");

    root.delete("/files/" + Http.encode(name)).is(204);

    assertThat(tracesOf(key)).isEmpty();
  }

  @Test
  void sharedBytesStayForTheOtherNameAndAPartnerCannotTell() {
    byte[] shared = fresh(100);
    Http acme = service.http().as("acme");
    String key = acme.put("/files/acme/shared.bin", shared).get("key");
    acme.put("/files/acme/own.bin", fresh(100)).is(200);
    root.put("/files/other/shared.bin", shared).is(200);

    Answer ofShared = acme.delete("/files/acme/shared.bin").is(204);
    Answer ofOwn = acme.delete("/files/acme/own.bin").is(204);
    sweepAfterADay();

    assertThat(ofShared.headerNames()).isEqualTo(ofOwn.headerNames());
    assertThat(root.get("/files/other/shared.bin").body()).isEqualTo(shared);
    root.delete("/files/other/shared.bin").is(204);
    assertThat(tracesOf(key)).isEmpty();
  }

  @Test
  void aFailedErasureIsNotTheCallersAndTheSweepFinishesIt() {
    String key = root.put("/files/acme/f.bin", fresh(10)).get("key");
    store.inject(Op.DELETE_OBJECT, Fault.ERROR_500, 100, key::equals);

    root.delete("/files/acme/f.bin").is(204);

    assertThat(store.keys(key)).hasSize(1);
    assertThat(store.keys("holds/" + key + "/mark-")).as("a DELETE may still land").hasSize(1);
    store.clearFaults();
    service.sweep();
    assertThat(store.keys(key)).isEmpty();
  }

  @Test
  void aNamelessUploadKeepsItsBytesUntilTheyAreDeletedByKey() {
    byte[] content = fresh(100);
    Answer nameless = root.put("/uploads/a.bin", content).is(200);
    root.put("/files/n.bin", content).is(200);

    root.delete("/files/n.bin").is(204);
    sweepAfterADay();
    assertThat(root.get(nameless.get("url")).body()).isEqualTo(content);

    root.delete(nameless.get("url")).is(204);
    root.put("/files/n.bin", content).is(200);
    root.delete("/files/n.bin").is(204);
    assertThat(tracesOf(nameless.get("key"))).isEmpty();
  }

  @Test
  void aWaitingEventKeepsTheBytesUntilItIsDeliveredOrGivenUp() {
    hook.answer(body -> 400);
    Http told = service.http().as("told");
    byte[] delivered = fresh(100);
    String first = told.put("/files/told/a.bin", delivered).get("key");
    String second = told.put("/files/told/b.bin", fresh(100)).get("key");
    told.delete("/files/told/a.bin").is(204);
    told.delete("/files/told/b.bin").is(204);
    sweepAfterADay();
    assertThat(store.bytes(first)).isEqualTo(delivered);

    root.get("/activity/waiting").lines().stream()
        .filter(event -> event.get("subject").asString().equals(second))
        .forEach(event -> root.delete("/activity/waiting/" + event.get("id").asString()).is(204));
    service.sweep();
    assertThat(tracesOf(second)).isEmpty();
    assertThat(store.keys(first)).hasSize(1);

    hook.reset();
    eventually(() -> assertThat(store.keys("holds/" + first + "/event-")).isEmpty());
    service.sweep();
    assertThat(tracesOf(first)).isEmpty();
  }

  @Test
  void aReplayedEventKeepsTheBytesToo() {
    String key = service.http().as("told").put("/files/told/r.bin", fresh(100)).get("key");
    eventually(() -> assertThat(store.keys("holds/" + key + "/event-")).isEmpty());
    hook.answer(body -> 400);
    root.send(
            "POST",
            "/activity/replay",
            Bytes.utf8("{\"prefix\":\"told/r\"}"),
            "Content-Type",
            "application/json")
        .is(200);

    root.delete("/files/told/r.bin").is(204);

    assertThat(store.keys(key)).hasSize(1);
  }

  @Test
  void contentFromAnotherToolIsNeverDeletedAlsoAfterARepair() {
    byte[] content = fresh(100);
    String key = Bytes.sha256(content) + ".bin";
    store.put(key, Bytes.withFlippedBit(content, 3));

    root.put("/files/repaired.bin", content).is(200);
    root.delete("/files/repaired.bin").is(204);
    sweepAfterADay();

    assertThat(tracesOf(key)).containsExactly(key);
    assertThat(store.bytes(key)).isEqualTo(content);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLogSaysWhenADeletionLeavesOlderContent(boolean nameHasHold, CapturedOutput log) {
    byte[] content = fresh(100);
    ContentKey key = ContentKey.parse(Bytes.sha256(content) + ".bin").orElseThrow();
    store.put(key.toString(), content);
    if (nameHasHold) {
      root.put("/files/older.bin", content).is(200);
    } else {
      service
          .bean(NameIndex.class)
          .add(new Version(new FileName("older.bin"), key, 100, Instant.now(), "01234567"));
    }
    String erased = root.put("/files/older.bin", fresh(100)).get("key");

    root.delete("/files/older.bin").is(204);

    assertThat(store.bytes(key.toString())).isEqualTo(content);
    assertThat(log.getAll()).contains(key + " is not erased").doesNotContain(erased + " is not");
  }

  @Test
  void aRepairLeavesContentCollectable() {
    byte[] content = fresh(PART + 1);
    String key = root.put("/files/twice.bin", content).get("key");
    root.put("/files/twice.bin?repair=true", content).is(200);

    root.delete("/files/twice.bin").is(204);

    assertThat(tracesOf(key)).isEmpty();
  }

  @Test
  void aNodeWithNoSettingWritesHoldsAndLeavesDeletingToTheOthers() {
    byte[] content = fresh(100);
    Http other = unset.http().as("root");
    String key = root.put("/files/here.bin", content).get("key");
    other.put("/files/there.bin", content).is(200);

    root.delete("/files/here.bin").is(204);
    assertThat(other.get("/files/there.bin").body()).isEqualTo(content);

    other.delete("/files/there.bin").is(204);
    unset.sweep();
    assertThat(store.keys(key)).hasSize(1);
    service.sweep();
    assertThat(tracesOf(key)).isEmpty();
  }

  @Test
  void aRefusedDigestLeavesNoHoldBehind() {
    byte[] content = fresh(100);
    String key = root.put("/files/kept.bin", content).get("key");
    store.makeUnreadable(key);

    root.put("/uploads/a.bin", new byte[0], "Repr-Digest", Bytes.reprDigest(content)).is(422);
    eventually(() -> assertThat(store.keys("holds/" + key + "/upload@")).hasSize(2));
    root.delete("/files/kept.bin").is(204);

    assertThat(tracesOf(key)).isEmpty();
  }

  @Test
  void aRepeatedCommitKeepsItsBytesThoughItsFirstVersionIsDeletedMeanwhile() throws Exception {
    byte[] content = fresh(100);
    Tus tus = new Tus(service.http(), "acme");
    String upload = tus.create(100, "Upload-Metadata", Tus.pair("filename", "t.bin"));
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100, key -> key.endsWith("/receipt"));
    tus.patch(upload, content, 0, 100).is(503);
    store.clearFaults();
    // The first try has deleted its staged object, which a second node would still have found.
    store.put("tmp" + upload + "/data", content);

    CompletableFuture<Answer> retry;
    try (Gate name = new Gate(1, call -> call.key().startsWith("names/acme/t.bin/"))) {
      store.before(Op.PUT_OBJECT, name);
      retry = Background.start(() -> tus.head(upload));
      name.awaitFull();
      root.delete("/files/acme/t.bin").is(204);
      assertThat(store.keys(Bytes.sha256(content))).isEmpty();
    }

    retry.join().is(200);
    sweepAfterADay();
    assertThat(root.get("/files/acme/t.bin").body()).isEqualTo(content);
  }

  @ParameterizedTest
  @ValueSource(strings = {"deleted", "lost", "repaired short"})
  void olderContentThatIsStoredAnewStaysForItsOlderNames(String fate) {
    byte[] content = fresh(100);
    ContentKey key = ContentKey.parse(Bytes.sha256(content) + ".bin").orElseThrow();
    String older = UUID.randomUUID() + ".bin";
    store.put(key.toString(), Bytes.withFlippedBit(content, 1));
    service
        .bean(NameIndex.class)
        .add(new Version(new FileName(older), key, 100, Instant.now(), "01234567"));
    switch (fate) {
      case "deleted" -> root.delete(key.url()).is(204);
      case "lost" -> {
        store.remove(key.toString());
        assertThat(Command.run(settings(), "verify").output()).contains(older);
      }
      default -> {
        store.inject(Op.PUT_OBJECT, Fault.STORE_SHORT, 1, key.toString()::equals);
        root.put("/files/anew.bin", content).is(503);
      }
    }

    root.put("/files/anew.bin", content).is(200);
    root.delete("/files/anew.bin").is(204);
    sweepAfterADay();

    assertThat(root.get("/files/" + older).body()).isEqualTo(content);
  }

  @Test
  void anEventThatIsQueuedAgainWhileItIsDeliveredKeepsItsHold() throws Exception {
    String key;
    try (Gate removal = new Gate(1, call -> call.key().contains("/event-"))) {
      store.before(Op.DELETE_OBJECT, removal);
      key = service.http().as("told").put("/files/told/q.bin", fresh(100)).get("key");
      removal.awaitFull();
      hook.answer(body -> 400);
      root.send(
              "POST",
              "/activity/replay",
              Bytes.utf8("{\"prefix\":\"told/q\"}"),
              "Content-Type",
              "application/json")
          .is(200);
    }

    eventually(
        () ->
            assertThat(store.writes())
                .filteredOn(write -> write.key().contains(key + "/event-"))
                .hasSize(3));
    root.delete("/files/told/q.bin").is(204);
    assertThat(store.keys(key)).hasSize(1);
  }
}
