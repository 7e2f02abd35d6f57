package org.hashdrop.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each test has an inbox of its own, whose id is its token. */
class QuotaTest {
  private static final StrictS3 store = StrictS3.start();
  private static final Settings withFolder = settings();
  private static final Path folder = withFolder.dataDir().resolve("in");
  private static final TestService service =
      TestService.start(
          withFolder.with("upload.inboxes.drop.folder", folder).with("upload.drop.quiet", "0s"));
  private static final TestService second = TestService.start(settings());
  private static final Http root = service.http().as("root");

  private static Settings settings() {
    Settings settings =
        Settings.on(store)
            .with("upload.auth.admin-tokens", "root")
            .with("upload.auth.signing-keys", Grants.KEY);
    for (String id :
        List.of(
            "raw",
            "crowd",
            "form",
            "tus",
            "deferred",
            "joined",
            "retry",
            "chunks",
            "widget",
            "drop",
            "loop",
            "failed",
            "granted")) {
      settings
          .with("upload.inboxes." + id + ".admin-tokens", id)
          .with("upload.inboxes." + id + ".quota", "1000B");
    }
    return settings;
  }

  @AfterEach
  void endFaults() {
    store.clearFaults();
  }

  private static Answer put(TestService node, String inbox, int size) {
    return node.http().as(inbox).put("/files/" + inbox + "/a.bin", Bytes.of(size, size));
  }

  /** Fills the inbox, and so proves how much room it had. */
  private static void assertRoomIs(TestService node, String inbox, int bytes) {
    put(node, inbox, bytes + 1).problem(507, "quota-exceeded");
    put(node, inbox, bytes).is(200);
  }

  @Test
  void itCountsEveryVersionRefusesBeforeTheBodyAndFreesUpWhenFilesGo() throws IOException {
    put(service, "raw", 400).is(200);
    put(service, "raw", 400).is(200);
    try (Wire wire = service.wire()) {
      Answer early =
          wire.request(
                  "PUT",
                  "/files/raw/b.bin",
                  "Authorization: Bearer raw",
                  "Content-Length: 201",
                  "Expect: 100-continue")
              .answer();
      assertThat(early.problem(507, "quota-exceeded")).contains("raw", "1000 bytes", "800 bytes");
    }
    service
        .http()
        .as("raw")
        .putChunked("/files/raw/b.bin", new ByteArrayInputStream(new byte[201]))
        .problem(507, "quota-exceeded");
    assertRoomIs(service, "raw", 200);
    root.put("/files/raw/by-the-operator.bin", new byte[50]).is(200);
    assertThat(root.get("/inboxes?inbox=raw").text()).contains("\"bytes\":1050,\"quota\":1000");

    second.http().as("raw").delete("/files/raw/a.bin").is(204);

    assertRoomIs(service, "raw", 950);
  }

  @Test
  void ofManyUploadsAtOnceExactlyThoseThatFitAreStored() {
    List<CompletableFuture<Integer>> running =
        IntStream.range(0, 40)
            .mapToObj(
                i ->
                    Background.start(
                        () ->
                            service
                                .http()
                                .as("crowd")
                                .put("/files/crowd/" + i, Bytes.of(100, i))
                                .status()))
            .toList();

    assertThat(running)
        .map(CompletableFuture::join)
        .containsOnly(200, 507)
        .filteredOn(status -> status == 200)
        .hasSize(10);
    assertThat(store.keys("names/crowd/")).hasSize(10);
  }

  @Test
  void aFormThatDoesNotFitStoresNoneOfItsFiles() {
    Form form =
        new Form().file("a", "a.bin", Bytes.of(600, 1)).file("b", "b.bin", Bytes.of(600, 2));

    service.http().as("form").post("/upload", form).problem(507, "quota-exceeded");

    assertThat(store.keys("names/form/")).isEmpty();
    assertRoomIs(service, "form", 1000);
  }

  @Test
  void aTusUploadHasItsRoomFromItsCreationOnEveryNode() {
    Tus tus = new Tus(service.http(), "tus");
    String given = tus.create(300);
    String finished = tus.create(600);
    tus.post("Upload-Length", "101").problem(507, "quota-exceeded");
    assertRoomIs(second, "tus", 100);

    new Tus(second.http(), "tus").patch(finished, Bytes.of(600, 1), 0, 600).is(204);
    tus.delete(given).is(204);

    assertRoomIs(second, "tus", 300);
  }

  @Test
  void aDeferredLengthTakesRoomAsItsBytesArrive() throws IOException {
    Tus tus = new Tus(service.http(), "deferred");
    byte[] file = Bytes.of(1100, 1);
    String upload = tus.post("Upload-Defer-Length", "1").is(201).header("Location");
    tus.patch(upload, file, 0, 500).is(204);
    tus.patch(upload, file, 500, 1100).problem(507, "quota-exceeded");
    IntFunction<Answer> streamUpTo =
        end ->
            service
                .http()
                .as("deferred")
                .send(
                    "PATCH",
                    upload,
                    BodyPublishers.ofInputStream(
                        () ->
                            new ByteArrayInputStream(
                                file, tus.offset(upload), end - tus.offset(upload))),
                    "Tus-Resumable",
                    "1.0.0",
                    "Content-Type",
                    Tus.BYTES,
                    "Upload-Offset",
                    "" + tus.offset(upload));
    streamUpTo.apply(900).is(204);

    assertRoomIs(second, "deferred", 100);
    streamUpTo.apply(1100).problem(507, "quota-exceeded");
    assertThat(tus.offset(upload)).isLessThanOrEqualTo(1000);
  }

  @Test
  void partialUploadsPassTheirRoomOnToTheirFile() {
    Tus tus = new Tus(service.http(), "joined");
    List<String> parts =
        Stream.generate(() -> tus.create(400, "Upload-Concat", "partial")).limit(2).toList();
    parts.forEach(part -> tus.patch(part, new byte[400], 0, 400).is(204));
    String[] joining = {"Upload-Concat", "final;" + String.join(" ", parts)};

    tus.post(joining).is(201);

    tus.post(joining).problem(507, "quota-exceeded");
    assertRoomIs(service, "joined", 200);
  }

  @Test
  void aRetryOfACommitThatFilledTheInboxIsNotRefused() {
    Tus tus = new Tus(service.http(), "retry");
    String upload = tus.create(1000);
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100, key -> key.endsWith("/receipt"));
    tus.patch(upload, Bytes.of(1000, 9), 0, 1000).is(503);
    store.clearFaults();

    assertThat(tus.offset(upload)).isEqualTo(1000);
    assertThat(store.keys("names/retry/")).hasSize(1);
  }

  @Test
  void chunksTakeRoomUntilTheyAreJoinedOrSwept() {
    BiFunction<String, Integer, Answer> send =
        (name, number) ->
            service
                .http()
                .as("chunks")
                .post(
                    "/upload",
                    new Form()
                        .field("fileName", name)
                        .field("chunkNumber", number)
                        .field("totalChunks", 2)
                        .file("chunk", "blob", Bytes.of(300, number)));
    send.apply("whole.bin", 0).is(200);
    send.apply("whole.bin", 0).is(200);
    send.apply("abandoned.bin", 0).is(200);
    assertThat(send.apply("whole.bin", 1).get("complete")).isEqualTo("true");
    send.apply("abandoned.bin", 1).problem(507, "quota-exceeded");

    store.age(Duration.ofHours(25));
    service.sweep();

    assertRoomIs(service, "chunks", 400);
  }

  @Test
  void aWidgetsFileIsJudgedByItsDeclaredSizeAndItsLastChunkMayBeRepeated() {
    Http http = service.http().as("widget");
    byte[] file = Bytes.of(900, 1);
    Widget.Attempt fits = new Widget.Attempt("a.bin", 2, 900, "one");
    Widget.DROPZONE.send(http, "/uploads", fits, 0, Widget.chunk(file, 0, 2)).is(200);

    Widget.DROPZONE
        .send(http, "/uploads", new Widget.Attempt("b.bin", 2, 102, "two"), 0, new byte[51])
        .problem(507, "quota-exceeded");

    for (int tries = 0; tries < 2; tries++) {
      assertThat(
              Widget.DROPZONE
                  .send(http, "/uploads", fits, 1, Widget.chunk(file, 1, 2))
                  .is(200)
                  .get("complete"))
          .isEqualTo("true");
    }
    assertRoomIs(service, "widget", 100);
  }

  @Test
  void aDroppedFileWaitsForRoomAndDoesNotHoldUpOneThatFits() throws IOException {
    String refusals =
        "hashdrop_activity_total{action=\"refused\",caller=\"service\",code=\"quota-exceeded\"";
    put(service, "drop", 600).is(200);
    Path large =
        Files.move(
            Files.write(folder.resolve("large.part"), Bytes.of(500, 1)),
            folder.resolve("large.bin"));
    eventually(() -> assertThat(root.metric(refusals)).isPositive());
    Path small =
        Files.move(
            Files.write(folder.resolve("small.part"), Bytes.of(100, 1)),
            folder.resolve("small.bin"));
    soon().until(() -> Files.notExists(small));
    assertThat(large).exists();
    int counts = store.calls(Op.LIST_OBJECTS);
    soon().until(() -> store.calls(Op.LIST_OBJECTS) > counts);

    root.delete("/files/drop/a.bin").is(204);

    soon().until(() -> Files.notExists(large));
    assertThat(root.get("/files/drop/large.bin").body()).isEqualTo(Bytes.of(500, 1));
    assertThat(root.metric(refusals)).isEqualTo(1);
  }

  @Test
  void aChunkThatIsSentForEverIsRefusedInTheEnd() {
    Form chunk =
        new Form()
            .field("fileName", "a.bin")
            .field("chunkNumber", 0)
            .field("totalChunks", 2)
            .file("chunk", "blob", new byte[400]);

    assertThat(
            Stream.generate(() -> service.http().as("loop").post("/upload", chunk).status())
                .limit(7))
        .containsExactly(200, 200, 200, 200, 200, 507, 507);
  }

  @Test
  void aTusUploadThatCannotGoOnLeavesItsRoomToTheRetry() throws IOException {
    Tus tus = new Tus(service.http(), "failed");
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100, key -> key.endsWith("/info"));
    tus.post("Upload-Length", "600").is(503);
    store.clearFaults();
    tus.patch(tus.create(600, "Repr-Digest", Bytes.reprDigest(new byte[1])), new byte[600], 0, 600)
        .is(422);
    try (Wire creation = service.wire()) {
      creation
          .request(
              "POST",
              "/tus",
              "Authorization: Bearer failed",
              "Tus-Resumable: 1.0.0",
              "Upload-Length: 600",
              "Content-Type: " + Tus.BYTES,
              "Content-Length: 600",
              "Expect: 100-continue")
          .answer()
          .is(100);
      creation.write(new byte[100]);
    }

    eventually(() -> put(service, "failed", 1000).is(200));
  }

  @Test
  void aGrantForAWiderPrefixTakesRoomInTheInboxThatHasTheName() {
    String grant =
        root.send(
                "POST",
                "/grants",
                Bytes.utf8("{\"act\":\"upload\",\"prefix\":\"gr\",\"expiresIn\":600}"),
                "Content-Type",
                "application/json")
            .get("grant");

    new Tus(service.http(), grant)
        .post("Upload-Length", "1001", "Upload-Metadata", Tus.pair("hashdropPath", "anted/a.bin"))
        .problem(507, "quota-exceeded");
  }
}
