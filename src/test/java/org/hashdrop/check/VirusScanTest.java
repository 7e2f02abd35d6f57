package org.hashdrop.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hashdrop.Hashdrop;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Clamd;
import org.hashdrop.testing.Eventually;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.hashdrop.testing.s3.Write;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every way in, before a real clamd. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("daemon")
class VirusScanTest {
  private static final int LARGE = Bytes.PART + 100;

  private final StrictS3 store = StrictS3.start();
  private Clamd clamd;
  private Hook hook;
  private TestService service;
  private Http http;
  private Path drop;

  @BeforeAll
  void start(@TempDir Path state) throws IOException {
    clamd =
        new Clamd(
            state,
            "StreamMaxLength 8M",
            "MaxFileSize 20M",
            "MaxScanSize 20M",
            "AlertExceedsMax yes");
    hook = new Hook();
    Files.writeString(
        Files.createDirectory(state.resolve("routes")).resolve("mine.yaml"),
        "- from: {uri: 'platform-http:/mine', steps: [to: 'direct:ingest']}");
    Settings settings =
        Settings.on(store)
            .with("upload.check.clamd", clamd.address())
            .with("upload.check.clamd-max-size", "12MB")
            .with("upload.check.clamd-scans", 1)
            .with("upload.events.uri", hook.url())
            .with("upload.drop.quiet", "0s")
            .with("upload.routes-dir", state.resolve("routes"))
            .with("upload.auth.write-tokens", "general")
            .with("upload.inboxes.lax.write-tokens", "lax")
            .with("upload.inboxes.lax.check.clamd", clamd.socket())
            .with("upload.inboxes.lax.check.clamd-pass-oversize", true);
    service = TestService.start(settings);
    http = service.http().as("general");
    drop = settings.dataDir().resolve("drop");
  }

  @AfterAll
  void stop() {
    Stream.of(service, hook, clamd, store)
        .filter(Objects::nonNull)
        .forEach(each -> Assertions.assertDoesNotThrow(each::close));
  }

  @BeforeEach
  void empty() {
    Eventually.eventually(() -> assertThat(store.keys("outbox/")).isEmpty());
    store.reset();
    hook.reset();
  }

  private void assertRejected(Answer answer) {
    assertThat(answer.problem(422, "rejected")).contains(Clamd.FINDING);
    assertNothingWasEverCommitted();
  }

  private void assertNothingWasEverCommitted() {
    assertThat(store.writes()).extracting(Write::key).allMatch(key -> key.startsWith("tmp/"));
    assertThat(store.openUploads()).isEmpty();
    assertThat(hook.requests()).isEmpty();
    service.awaitRest();
  }

  @ParameterizedTest
  @ValueSource(ints = {100, LARGE})
  void aFindingStopsBodiesFormsAndRoutes(int size) {
    double before = http.metric("hashdrop_rejected_total{check=\"clamd\",inbox=\"\"}");
    byte[] bad = Clamd.infected(size);
    assertRejected(http.put("/files/a.bin", bad));
    assertRejected(http.put("/uploads", bad, "Repr-Digest", Bytes.reprDigest(bad)));
    assertRejected(http.put("/mine", bad));
    assertRejected(http.put("/uploads/a.zip", Samples.zip("in.bin", bad)));
    Answer form =
        http.post(
            "/upload",
            new Form()
                .file("a", "good.bin", Bytes.fresh(size))
                .file("b", "bad.bin", bad)
                .file("c", "too.bin", Bytes.fresh(9)));
    assertRejected(form);
    assertThat(form.get("detail")).contains("bad.bin");
    assertThat(store.keys()).isEmpty();
    assertThat(http.metric("hashdrop_rejected_total{check=\"clamd\",inbox=\"\"}"))
        .isEqualTo(before + 5);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100, LARGE})
  void aCleanFileIsStored(int size) {
    byte[] good = Bytes.fresh(size);
    assertThat(
            store.bytes(
                http.put("/uploads", good, "Repr-Digest", Bytes.reprDigest(good))
                    .is(200)
                    .get("key")))
        .isEqualTo(good);
    Tus tus = new Tus(http);
    String upload = tus.create(size);
    tus.patch(upload, good, 0, size).is(204);
    assertThat(tus.get(upload).is(200).get("sha256")).isEqualTo(Bytes.sha256(good));
  }

  @Test
  void aRejectedTusUploadStaysRejectedAndLosesItsBytes() {
    byte[] bad = Clamd.infected(LARGE);
    Tus tus = new Tus(http);
    String upload = tus.create(LARGE);
    tus.patch(upload, bad, 0, 1000).is(204);
    assertRejected(tus.patch(upload, bad, 1000, LARGE));
    assertThat(store.keys()).allMatch(key -> store.bytes(key).length < 1000);
    tus.head(upload).is(422);
    assertRejected(tus.get(upload));
    assertRejected(tus.patch(upload, bad, LARGE, LARGE));
    tus.delete(upload).is(204);
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void aMarkerSplitOverPartsOrChunksIsFound() {
    byte[] bad = Clamd.infected(60);
    Tus tus = new Tus(http);
    List<String> halves = new ArrayList<>();
    for (int from : new int[] {0, 30}) {
      halves.add(tus.create(30, "Upload-Concat", "partial"));
      tus.patch(halves.get(halves.size() - 1), Arrays.copyOfRange(bad, from, from + 30), 0, 30)
          .is(204);
    }
    assertRejected(tus.post("Upload-Concat", "final;" + String.join(" ", halves)));
    for (Widget widget : Widget.values()) {
      Widget.Attempt file =
          new Widget.Attempt(widget + ".bin", 2, bad.length, UUID.randomUUID().toString());
      widget.send(http, "/upload", file, 0, Widget.chunk(bad, 0, 2)).is(200);
      for (int tries = 0; tries < 2; tries++) {
        Answer last = widget.send(http, "/upload", file, 1, Widget.chunk(bad, 1, 2));
        // Resumable.js would retry a 422.
        assertThat(last.is(widget == Widget.RESUMABLE ? 400 : 422).get("detail"))
            .contains(Clamd.FINDING);
      }
    }
    assertNothingWasEverCommitted();
  }

  @Test
  void aRejectedDroppedFileGoesToFailedWithItsReason() throws IOException {
    byte[] bad = Clamd.infected(LARGE);
    Files.move(Files.write(drop.resolve(".new"), bad), drop.resolve("bad.bin"));
    Eventually.eventually(() -> assertThat(drop.resolve(".failed/bad.bin")).hasBinaryContent(bad));
    Eventually.eventually(
        () ->
            assertThat(drop.resolve(".failed/bad.bin.error.txt"))
                .content()
                .contains(Clamd.FINDING));
    assertNothingWasEverCommitted();
  }

  @Test
  void aDuplicateOfContentThatWasStoredUncheckedGetsNoName() {
    byte[] bad = Clamd.infected(LARGE);
    store.put(Bytes.sha256(bad), bad);
    for (byte[] body : List.of(bad, new byte[0])) {
      http.put("/files/again", body, "Repr-Digest", Bytes.reprDigest(bad)).problem(422, "rejected");
    }
    http.put("/files/again", bad).problem(422, "rejected");
    assertThat(store.keys()).containsExactly(Bytes.sha256(bad));
  }

  @Test
  void whatCannotBeScannedIsRefusedUnlessItIsLetThrough() {
    Map<String, byte[]> files =
        Map.of(
            "UPLOAD_CHECK_CLAMD_MAX_SIZE", Bytes.fresh(12 * Bytes.MIB + 1),
            "size limit exceeded", Bytes.fresh(11 * Bytes.MIB),
            "Heuristics.Limits.Exceeded", Samples.zip("zeros", new byte[30 * Bytes.MIB]));
    files.forEach(
        (cause, file) ->
            assertThat(http.put("/uploads", file).problem(413, "too-large")).contains(cause));
    assertNothingWasEverCommitted();
    Http lax = service.http().as("lax");
    files
        .values()
        .forEach(
            file ->
                assertThat(store.bytes(lax.put("/uploads", file).is(200).get("key")))
                    .isEqualTo(file));
    lax.put("/uploads", Clamd.infected(99)).problem(422, "rejected");
  }

  @Test
  void slowSendersHoldNoScan() throws Exception {
    Tus tus = new Tus(http);
    byte[] file = Bytes.fresh(300_000);
    try (Wire slow =
        tus.stall(tus.create(file.length), file, 0, 100_000, "Authorization: Bearer general")) {
      http.put("/uploads", Bytes.fresh(99)).is(200);
      slow.write(file, 100_000, file.length).answer().is(204);
    }
    assertThat(store.bytes(Bytes.sha256(file))).isEqualTo(file);
  }

  @Test
  void aFlippedBitCannotHideAFindingFromTheScan() {
    byte[] good = Bytes.fresh(LARGE);
    store.inject(Op.GET_OBJECT, Fault.FLIP_RESPONSE_BIT, 1, key -> key.startsWith("tmp/"));
    http.put("/uploads", good).problem(503, "store-unavailable");
    assertNothingWasEverCommitted();
  }

  @Test
  void theCheckCommandNamesLimitsThatDoNotAgree(@TempDir Path state) throws IOException {
    Function<Settings, String> check =
        settings -> {
          ByteArrayOutputStream lines = new ByteArrayOutputStream();
          int status =
              Hashdrop.runBatch(
                  CommandLine.parse(settings.arguments("check")),
                  new PrintStream(lines, true, UTF_8));
          return status + "\n" + lines.toString(UTF_8);
        };
    assertThat(
            check.apply(
                Settings.on(store)
                    .with("upload.check.clamd", clamd.address())
                    .with("upload.check.clamd-max-size", "8MB")))
        .startsWith("0")
        .contains("ok     clamd " + clamd.address() + ": report what it cannot scan");
    try (Clamd careless = new Clamd(state, "StreamMaxLength 1M")) {
      assertThat(check.apply(Settings.on(store).with("upload.check.clamd", careless.address())))
          .startsWith("1")
          .contains("raise StreamMaxLength", "AlertExceedsMax yes", "set MaxFileSize as large");
    }
  }
}
