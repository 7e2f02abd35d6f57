package org.hashdrop.resumable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.PART;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hashdrop.content.Sha256;
import org.hashdrop.store.Multiparts;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.OpenUpload;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What tus leaves in the bucket when requests are small, break, race or fail. */
class TusRecoveryTest extends TwoNodes {
  private final byte[] file = Bytes.fresh(2 * PART + 1000);
  private final String upload = a.create(file.length);

  @Test
  void smallPatchesOnBothNodesStillMakeEqualParts() {
    int offset = 0;
    for (int request = 0; offset < 2 * PART; request++) {
      int end = Math.min(offset + (request < 40 ? 1024 : MIB), 2 * PART + 1);
      assertThat(inTurn(request).patch(upload, file, offset, end).is(204).header("Upload-Offset"))
          .isEqualTo(Integer.toString(end));
      assertThat(store.keys("tmp/")).hasSizeLessThan(40);
      offset = end;
    }
    assertThat(store.openUploads().get(0).partSizes()).containsExactly((long) PART, (long) PART);
    assertFinished(a.resume(upload, file), file);
    assertThat(store.openUploads()).isEmpty();
    assertThat(
            store.keys("tmp/").stream()
                .filter(key -> !key.endsWith("/info"))
                .mapToLong(key -> store.object(key).size())
                .sum())
        .isLessThan(1000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, PART - 1, PART, PART + 1, 2 * PART + 999})
  void aBrokenPatchKeepsWhatArrived(int arrived) throws IOException {
    a.stall(upload, file, 0, arrived).close();
    soon().until(() -> b.offset(upload) == arrived);
    assertFinished(b.resume(upload, file), file);
  }

  @Test
  void aBrokenPatchUnderAChecksumKeepsNothing() throws IOException {
    try (Wire wire =
        a.stall(upload, file, 0, PART + 5, "Upload-Checksum: md5 AAAAAAAAAAAAAAAAAAAAAA==")) {
      wire.stopSending().answer().problem(400, "incomplete-body");
    }
    assertThat(b.offset(upload)).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aResumeWinsOverAPatchThatStillHangs(int node) throws IOException {
    try (Wire hanging = a.stall(upload, file, 0, PART + MIB)) {
      soon().until(() -> b.offset(upload) == PART);
      assertFinished(inTurn(node).resume(upload, file), file);
      assertThat(hanging.stopSending().answer().status()).isEqualTo(409);
    }
    assertFinished(a.head(upload), file);
  }

  @Test
  void aHungPatchThatBreaksLaterLeavesTheResumedUploadAlone() throws IOException {
    double before = first.http().as(TOKEN).metric("hashdrop_http_bytes_total{direction=\"in\"");
    try (Wire hanging = a.stall(upload, Bytes.fresh(file.length), 0, 3000)) {
      soon()
          .until(
              () ->
                  first.http().as(TOKEN).metric("hashdrop_http_bytes_total{direction=\"in\"")
                      == before + 3000);
      b.patch(upload, file, 0, 1000).is(204);
      hanging.stopSending().answer().is(409);
    }
    assertFinished(b.patch(upload, file, 1000, file.length), file);
  }

  @ParameterizedTest
  @CsvSource({"0,false", "1,true"})
  void theObjectIsReadAgainUnlessOneNodeSawEveryPart(int secondNode, boolean readAgain) {
    AtomicBoolean read = watchReads();
    a.patch(upload, file, 0, PART + 10).is(204);
    assertFinished(inTurn(secondNode).resume(upload, file), file);
    assertThat(read.get()).isEqualTo(readAgain);
  }

  private static AtomicBoolean watchReads() {
    AtomicBoolean read = new AtomicBoolean();
    store.before(Op.GET_OBJECT, call -> read.compareAndSet(false, call.key().endsWith("/data")));
    return read;
  }

  @Test
  void aPartReplacedBehindTheRunningDigestEndsTheUpload() throws Exception {
    byte[] rival = Bytes.fresh(file.length);
    CompletableFuture<Answer> late;
    try (Gate gate = new Gate(1, call -> true)) {
      store.before(Op.UPLOAD_PART, gate);
      late = Background.start(() -> b.patch(upload, rival, 0, PART));
      gate.awaitFull();
      a.patch(upload, file, 0, 2 * PART).is(204);
    }
    late.join();
    assertThat(b.offset(upload)).isEqualTo(2 * PART);
    b.patch(upload, file, 2 * PART, file.length).problem(410, "gone");
    assertThat(contentKeys()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"5242880,/data", "1000,/at-"})
  void bytesThatWereDamagedWhileTheyWaitedEndTheUpload(int sent, String damaged) {
    a.patch(upload, file, 0, sent).is(204);
    store.inject(
        Op.GET_OBJECT, Fault.FLIP_RESPONSE_BIT, Integer.MAX_VALUE, key -> key.contains(damaged));

    assertThat(b.patch(upload, file, sent, file.length).problem(410, "gone")).contains("checksum");
    assertThat(a.head(upload).status()).as("what makes a client start again").isIn(404, 410);
    assertThat(contentKeys()).isEmpty();
  }

  @Test
  void aDamagedPartialUploadIsGone() {
    String partial = a.create(1000, "Upload-Concat", "partial");
    a.patch(partial, file, 0, 1000).is(204);
    store.inject(
        Op.GET_OBJECT, Fault.FLIP_RESPONSE_BIT, Integer.MAX_VALUE, key -> key.endsWith("/data"));

    b.post("Upload-Concat", "final;" + partial).problem(410, "gone");
    a.head(partial).is(404);
    assertThat(contentKeys()).isEmpty();
  }

  @RepeatedTest(3)
  void racingPatchesNeverCommitUnderAWrongKey() throws Exception {
    racing = true;
    Map<Tus, byte[]> files = Map.of(a, file, b, Bytes.fresh(file.length));
    List<CompletableFuture<Answer>> racers;
    try (Gate gate = new Gate(2, call -> call.partNumber() == 1)) {
      store.before(Op.UPLOAD_PART, gate);
      racers =
          Stream.of(a, b)
              .map(
                  node ->
                      Background.start(() -> node.patch(upload, files.get(node), 0, file.length)))
              .toList();
      gate.awaitFull();
    }
    racers.forEach(racer -> assertThat(racer.join().status()).isIn(204, 409, 410, 503));

    // Whether the parts got mixed is up to the race.
    Answer last = a.head(upload);
    if (last.status() == 410) {
      assertThat(contentKeys()).isEmpty();
    } else {
      last = a.resume(upload, file);
      assertThat(contentKeys()).hasSize(1);
      assertFinished(last, store.bytes(contentKeys().get(0)));
    }
  }

  @Test
  void bytesThatFailedTheirChecksumAreNeverCommitted() throws Exception {
    racing = true;
    Function<byte[], String> checksum =
        bytes -> "sha256 " + new Sha256(Bytes.sha256(bytes)).base64();
    String sent = checksum.apply(Arrays.copyOf(file, Bytes.PART));
    CompletableFuture<Answer> damaged;
    try (Gate gate = new Gate(1, call -> call.partNumber() == 1)) {
      store.before(Op.UPLOAD_PART, gate);
      damaged =
          Background.start(
              () ->
                  a.patch(
                      upload, Bytes.fresh(file.length), 0, Bytes.PART, "Upload-Checksum", sent));
      gate.awaitFull();
      b.patch(upload, file, 0, Bytes.PART, "Upload-Checksum", sent).is(204);
    }
    damaged.join().is(460);

    b.patch(upload, file, Bytes.PART, file.length).problem(410, "gone");

    assertThat(contentKeys()).isEmpty();
  }

  @Test
  void theSameDamageInTwoReadsIsNotTakenForTheFile() {
    byte[] small = Bytes.fresh(1000);
    String elsewhere = a.create(small.length);
    store.inject(Op.LIST_PARTS, Fault.ERROR_500, 4);
    a.patch(elsewhere, small, 0, small.length).is(503);
    store.inject(Op.GET_OBJECT, Fault.FLIP_RESPONSE_BIT, 2, key -> key.endsWith("/data"));
    assertFinished(b.head(elsewhere), small);
    assertThat(store.faultsInjected()).isEqualTo(6);
  }

  @ParameterizedTest
  @CsvSource({
    "COMPLETE_UPLOAD,.*",
    "PUT_OBJECT,.*/sha256-.*",
    "COPY_OBJECT,.*",
    "PUT_OBJECT,.*/receipt"
  })
  void aFailedFinishIsNotReportedAndAnOrdinaryRetryEndsIt(Op op, String keys) {
    store.inject(op, Fault.ERROR_500, Integer.MAX_VALUE, key -> key.matches(keys));
    a.patch(upload, file, 0, file.length).problem(503, "store-unavailable");
    assertThat(b.head(upload).is(503).header("Upload-Offset")).isNull();
    store.clearFaults();
    assertFinished(b.head(upload), file);
  }

  @Test
  void aLostLastAnswerIsGivenAgain() {
    a.resume(upload, file);
    int writes = store.writes().size();
    assertFinished(b.head(upload), file);
    assertFinished(b.resume(upload, file), file);
    assertThat(b.get(upload).get("duplicate")).isEqualTo("false");
    assertThat(b.get(upload).text()).isEqualTo(a.get(upload).text());
    assertThat(store.writes()).hasSize(writes);
  }

  @Test
  void aDuplicateIsNotCopiedAgain() {
    store.put(Bytes.sha256(file), file);
    a.resume(upload, file);
    assertThat(a.get(upload).get("duplicate")).isEqualTo("true");
    assertThat(store.calls(Op.COPY_OBJECT)).isZero();
    assertThat(store.keys()).noneMatch(key -> key.endsWith("/data"));
  }

  @ParameterizedTest
  @CsvSource({
    "UPLOAD_PART,ERROR_500",
    "PUT_OBJECT,CUT_REQUEST",
    "PUT_OBJECT,LOST_ANSWER",
    "DELETE_OBJECT,LOST_ANSWER",
    "GET_OBJECT,FLIP_RESPONSE_BIT"
  })
  void aFailureWhileTheTailIsRewrittenLosesNoAcknowledgedByte(Op op, Fault fault) {
    a.patch(upload, file, 0, 1000).is(204);
    b.patch(upload, file, 1000, 3000).is(204);
    // Bytes that every read finds changed are damaged, which is another case.
    int times = fault == Fault.FLIP_RESPONSE_BIT ? 3 : Integer.MAX_VALUE;
    store.inject(op, fault, times, key -> key.matches(".*/(at-.*|data)"));
    assertThat(a.patch(upload, file, 3000, PART + 500).status()).isIn(204, 503);
    assertThat(store.faultsInjected()).isPositive();
    store.clearFaults();
    assertThat(b.offset(upload)).isGreaterThanOrEqualTo(3000);
    assertFinished(b.resume(upload, file), file);
  }

  @Test
  void anUploadWhosePartsTheStoreDroppedIsGone() {
    OpenUpload open = store.openUploads().get(0);
    first.bean(Multiparts.class).resume(open.key(), open.uploadId()).abort();
    b.patch(upload, file, 0, PART).problem(410, "gone");
    a.head(upload).is(404);
  }
}
