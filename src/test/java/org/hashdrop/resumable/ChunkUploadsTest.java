package org.hashdrop.resumable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChunkUploadsTest extends TwoNodes {
  private static final String NAME = "scans/März 1.pdf";

  /** A file in three chunks, and the optional fields that go with each. */
  @SuppressWarnings("ArrayRecordComponent") // Senders are never compared.
  private record Sender(String token, byte[] file, String... fields) {
    Sender(String... fields) {
      this(TOKEN, Bytes.fresh(300), fields);
    }

    Answer send(int number) {
      Form form = form(number, 3, Arrays.copyOfRange(file, number * 100, number * 100 + 100));
      for (int i = 0; i < fields.length; i += 2) {
        form.field(fields[i], fields[i + 1]);
      }
      return inTurn(number).http().as(token).post("/upload", form);
    }

    void sendUnfinished(int... numbers) {
      for (int number : numbers) {
        assertThat(send(number).is(200).get("complete"))
            .as("complete at chunk " + number)
            .isEqualTo("false");
      }
    }

    void finishWith(int number) {
      assertStored(send(number), file);
    }
  }

  private static Form form(int number, int total, byte[] chunk) {
    return new Form()
        .field("fileName", NAME)
        .field("chunkNumber", number)
        .field("totalChunks", total)
        .file("chunk", "blob", chunk);
  }

  private static Http node(int request) {
    return inTurn(request).http().as(TOKEN);
  }

  private static void assertStored(Answer answer, byte[] file) {
    assertThat(answer.is(200).get("complete")).isEqualTo("true");
    assertThat(answer.get("key")).isEqualTo(Bytes.sha256(file) + ".pdf");
    assertThat(Arrays.mismatch(node(1).get("/files/" + Http.encode(NAME)).is(200).body(), file))
        .isEqualTo(-1);
  }

  @Test
  void chunksOfAnySizeAndOrderWithTheirFieldsLast() {
    byte[] file = Bytes.fresh(PART + 2000);
    int[] ends = {0, 1, 1, PART + 2, file.length};
    Answer last = null;
    for (int number : new int[] {3, 0, 2, 0, 1}) {
      last =
          node(number)
              .post(
                  "/upload",
                  new Form()
                      .file(
                          "chunk", "blob", Arrays.copyOfRange(file, ends[number], ends[number + 1]))
                      .field("totalChunks", 4)
                      .field("chunkNumber", number)
                      .field("fileName", NAME));
      assertThat(last.is(200).get("complete")).isEqualTo(Boolean.toString(number == 1));
    }
    assertStored(last, file);
    assertThat(store.keys("tmp/")).singleElement().asString().contains("/cut/");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void aFileMayBeOneChunk(int size) {
    byte[] file = Bytes.fresh(size);
    assertStored(node(0).post("/upload", form(0, 1, file)), file);
  }

  @Test
  void allChunksAtOnceOnTwoNodes() {
    byte[] file = Bytes.fresh(24 * 50);
    List<Answer> answers =
        IntStream.range(0, 24)
            .mapToObj(
                number ->
                    Background.start(
                        () ->
                            node(number)
                                .post(
                                    "/upload",
                                    form(
                                        number,
                                        24,
                                        Arrays.copyOfRange(file, number * 50, number * 50 + 50)))))
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .toList();
    assertOneFile(answers, file);
  }

  @RepeatedTest(5)
  void theLastTwoArriveTogetherOnTwoNodes() throws InterruptedException {
    Sender sender = new Sender();
    sender.sendUnfinished(0);
    List<CompletableFuture<Answer>> both;
    try (Gate gate = new Gate(2, call -> call.key().contains("/chunk/"))) {
      store.after(Op.PUT_OBJECT, gate);
      both = Stream.of(1, 2).map(number -> Background.start(() -> sender.send(number))).toList();
      gate.awaitFull();
    }
    assertOneFile(both.stream().map(CompletableFuture::join).toList(), sender.file());
  }

  private static void assertOneFile(List<Answer> answers, byte[] file) {
    assertThat(answers)
        .filteredOn(answer -> answer.is(200).get("complete").equals("true"))
        .isNotEmpty()
        .allSatisfy(answer -> assertStored(answer, file));
    assertThat(store.keys("names/")).hasSize(1);
  }

  @Test
  void chunksLeftByAFailedAssemblyDoNotCompleteAChangedFile() {
    Sender first = new Sender();
    first.sendUnfinished(0, 1);
    store.inject(Op.GET_OBJECT, Fault.ERROR_500, 100);
    first.send(2).is(503);
    store.clearFaults();
    Sender changed = new Sender();
    System.arraycopy(first.file(), 0, changed.file(), 0, 100);

    changed.sendUnfinished(0, 1);

    changed.finishWith(2);
  }

  @Test
  void aLostLastAnswerIsGivenAgain() {
    Sender sender = new Sender();
    sender.sendUnfinished(0, 1);
    assertOneFile(List.of(sender.send(2), sender.send(2)), sender.file());
    assertThat(sender.send(2).get("complete")).isEqualTo("true");
  }

  @Test
  void theSameNameCanBeSentAgain() {
    Sender original = new Sender();
    for (Sender sender : List.of(original, new Sender(), original, original)) {
      sender.sendUnfinished(0, 1);
      sender.finishWith(2);
    }
    assertThat(store.keys("names/")).hasSize(4);
  }

  @Test
  void aChangedChunkCutsOffTheAbandonedAttempt() {
    new Sender().sendUnfinished(0, 2);
    Sender again = new Sender();
    again.sendUnfinished(0, 1);
    again.finishWith(2);
  }

  @Test
  void aChangedFileMayBeginLikeTheAbandonedOne() {
    Sender abandoned = new Sender();
    abandoned.sendUnfinished(0, 1);
    Sender again = new Sender();
    System.arraycopy(abandoned.file(), 0, again.file(), 0, 100);
    again.sendUnfinished(0, 1);
    again.finishWith(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"token", "uploadId", "sha256"})
  void filesOfOneNameAreKeptApartBy(String what) {
    List<Sender> senders =
        Stream.of(TOKEN, OTHER_TOKEN)
            .map(
                token -> {
                  byte[] file = Bytes.fresh(300);
                  return what.equals("token")
                      ? new Sender(token, file)
                      : new Sender(TOKEN, file, what, Bytes.sha256(file));
                })
            .toList();
    senders.get(0).sendUnfinished(1, 2);
    senders.get(1).sendUnfinished(0, 1);
    senders.get(0).finishWith(0);
    senders.get(1).finishWith(2);
  }

  @Test
  void underAnUploadIdALaterChunkIsACorrection() {
    new Sender("uploadId", "7").sendUnfinished(0);
    Sender sender = new Sender("uploadId", "7");
    sender.sendUnfinished(1, 0);
    sender.finishWith(2);
  }

  @Test
  void aHashOnTheLastChunkExposesAMixture() {
    new Sender().sendUnfinished(0, 1);
    byte[] file = Bytes.fresh(300);
    Sender sender = new Sender(TOKEN, file, "sha256", Bytes.sha256(file));
    sender.send(2).problem(422, "digest-mismatch");
    assertThat(contentKeys()).isEmpty();
    sender.sendUnfinished(0, 1);
    sender.finishWith(2);
  }

  @Test
  void aWrongHashIsRefusedEvenIfItsContentIsStored() {
    byte[] stored = Bytes.fresh(300);
    node(0).put("/uploads/a.pdf", stored).is(200);
    Sender sender = new Sender("sha256", Bytes.sha256(stored));
    sender.sendUnfinished(0, 1);

    sender.send(2).problem(422, "digest-mismatch");

    assertThat(store.keys("names/")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLateRepeatOfTheLastFileDoesNotCompleteTheNext(boolean withHash) {
    Sender finished = new Sender();
    Sender last =
        withHash
            ? new Sender(TOKEN, finished.file(), "sha256", Bytes.sha256(finished.file()))
            : finished;
    finished.sendUnfinished(0, 1);
    last.finishWith(2);
    Sender next = new Sender();

    next.sendUnfinished(0);
    last.sendUnfinished(2);
    next.sendUnfinished(1);

    next.finishWith(2);
  }

  @Test
  void aLateRepeatThatIsRefusedLeavesTheNextFileItsChunks() {
    byte[] file = Bytes.fresh(300);
    Sender finished = new Sender(TOKEN, file, "sha256", Bytes.sha256(file));
    finished.sendUnfinished(0, 1);
    finished.finishWith(2);
    Sender next = new Sender();
    next.sendUnfinished(0, 1);

    finished.send(2).problem(422, "digest-mismatch");

    next.finishWith(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReceiptIsGivenAgainOnlyWhileItIsTrue(boolean deleted) {
    Sender sender = new Sender();
    sender.sendUnfinished(0, 1);
    String key = sender.send(2).is(200).get("key");
    if (deleted) {
      store.remove(key);
    } else {
      node(0).put("/files/" + Http.encode(NAME), Bytes.fresh(9)).is(200);
    }

    sender.sendUnfinished(2, 1);

    sender.finishWith(0);
  }

  @Test
  void aCorrectionDuringTheAssemblyDoesNotGetItsReceipt() throws InterruptedException {
    Sender sender = new Sender("uploadId", "7");
    Sender corrected = new Sender(TOKEN, Bytes.withFlippedBit(sender.file(), 299), "uploadId", "7");
    sender.sendUnfinished(0, 1);
    CompletableFuture<Answer> first;
    CompletableFuture<Answer> second;
    try (Gate gate = new Gate(1, call -> call.key().startsWith("names/"))) {
      store.before(Op.PUT_OBJECT, gate);
      first = Background.start(() -> sender.send(2));
      gate.awaitFull();
      second = Background.start(() -> corrected.send(2));
      Background.soon()
          .until(
              () ->
                  store.keys("tmp/").stream().filter(key -> key.contains("/chunk/")).count() == 4);
      Thread.sleep(200);
    }

    assertThat(first.join().is(200).get("sha256")).isEqualTo(Bytes.sha256(sender.file()));
    assertThat(second.join().is(200).get("complete")).isEqualTo("false");
  }

  @Test
  void chunksAreNotJoinedInTheOrderOfAnUnsortedListing() {
    Sender sender = new Sender();
    sender.sendUnfinished(0, 1);
    store.listInOrder(false);

    assertThat(sender.send(2).problem(502, "store-refused")).contains("in order");

    assertThat(contentKeys()).isEmpty();
  }

  @Test
  void aChunkThatIsDamagedOnItsWayBackIsNotAssembled() {
    Sender sender = new Sender();
    sender.sendUnfinished(0, 1);
    store.inject(Op.GET_OBJECT, Fault.FLIP_RESPONSE_BIT, 1);
    sender.send(2).problem(503, "store-unavailable");
    assertThat(contentKeys()).isEmpty();
    sender.finishWith(2);
  }

  @ParameterizedTest
  @CsvSource({
    "fileName,",
    "chunkNumber,",
    "totalChunks,",
    "chunk,",
    "chunkNumber,one",
    "chunkNumber,-1",
    "chunkNumber,100000",
    "totalChunks,0",
    "totalChunks,1.5",
    "totalChunks,100001",
    "sha256,abc"
  })
  void aMissingOrWrongFieldIsNamed(String field, String value) {
    Map<String, String> fields =
        new HashMap<>(
            Map.of(
                "fileName",
                NAME,
                "chunkNumber",
                "99999",
                "totalChunks",
                "100000",
                "chunk",
                "bytes"));
    node(0).post("/upload", formOf(fields)).is(200);
    fields.compute(field, (name, good) -> value);
    assertThat(node(0).post("/upload", formOf(fields)).problem(400, "bad-parameter"))
        .containsPattern("\\b" + field + "\\b");
  }

  private static Form formOf(Map<String, String> fields) {
    Form form = new Form();
    fields.forEach(form::field);
    return form;
  }

  @Test
  void slicesAddUpToTheFile() {
    byte[] file = Bytes.fresh(250);
    node(0).post("/upload", form(0, 1, file)).is(200);
    String slice = "/download?fileName=" + Http.encode(NAME) + "&chunkSize=100&offset=";
    for (int offset = 0; offset < 250; offset += 100) {
      assertThat(node(1).get(slice + offset).is(200).body())
          .isEqualTo(Arrays.copyOfRange(file, offset, Math.min(250, offset + 100)));
    }
    node(1).get(slice + 250).is(204);
    assertThat(node(1).get(slice + "x").problem(400, "bad-parameter")).contains("offset");
    node(1).get("/download?fileName=other&offset=0&chunkSize=1").is(404);
  }

  /** Try -Pstress -Dchunks=10000. */
  @Test
  @Tag("stress")
  void theCostOfAChunkDoesNotGrow() {
    int total = Integer.getInteger("chunks", 500);
    byte[] file = Bytes.fresh(total * 8);
    AtomicLong listed = new AtomicLong();
    store.before(
        Op.LIST_OBJECTS, call -> listed.addAndGet(store.keys(call.query().get("prefix")).size()));
    List<Integer> callsByHundred = new ArrayList<>();
    for (int number = 0; number < total; number++) {
      if (number % 100 == 0) {
        callsByHundred.add(Stream.of(Op.values()).mapToInt(store::calls).sum());
      }
      listed.set(0);
      Answer answer =
          node(number)
              .post(
                  "/upload",
                  form(number, total, Arrays.copyOfRange(file, number * 8, number * 8 + 8)))
              .is(200);
      if (number == total - 1) {
        assertStored(answer, file);
      } else {
        assertThat(listed.get())
            .as("keys listed for one chunk")
            .isLessThanOrEqualTo(100 + total / 100);
      }
    }
    List<Integer> costs =
        IntStream.range(1, callsByHundred.size())
            .mapToObj(i -> callsByHundred.get(i) - callsByHundred.get(i - 1))
            .toList();
    System.out.println("Store calls for each 100 chunks: " + new TreeSet<>(costs));
    assertThat(costs).containsOnly(costs.get(0));
  }
}
