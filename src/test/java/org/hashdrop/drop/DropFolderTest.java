package org.hashdrop.drop;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.drop.Drops.awaitVersions;
import static org.hashdrop.drop.Drops.digests;
import static org.hashdrop.drop.Drops.drop;
import static org.hashdrop.drop.Drops.eventually;
import static org.hashdrop.drop.Drops.files;
import static org.hashdrop.drop.Drops.versions;
import static org.hashdrop.drop.Drops.whenRecorded;
import static org.hashdrop.drop.Drops.write;
import static org.hashdrop.testing.Bytes.fresh;
import static org.hashdrop.testing.Bytes.sha256;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hashdrop.drop.folder.ReservedPaths;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Programs;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** The service's own drop folder, in the default mode. */
@ExtendWith(OutputCaptureExtension.class)
class DropFolderTest {
  private static StrictS3 store;
  private static TestService service;
  private static Path folder;

  @BeforeAll
  static void start() {
    store = StrictS3.start();
    Settings settings =
        Settings.on(store).with("upload.drop.quiet", "100ms").with("upload.max-size", "12MB");
    service = TestService.start(settings);
    folder = settings.dataDir().resolve("drop");
  }

  @AfterEach
  void check() {
    store.clearHooks();
    store.clearFaults();
    assertThat(store.violations()).isEmpty();
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
  }

  private static void awaitDone(String name, byte[] bytes) {
    eventually(() -> assertThat(folder.resolve(".done/" + name)).hasBinaryContent(bytes));
    assertThat(versions(store, name)).first().isEqualTo(sha256(bytes));
    assertThat(folder.resolve(name)).doesNotExist();
  }

  /** Lets a later file through, which shows that earlier ones have had their turn. */
  private static void passOneFile() throws IOException {
    String name = UUID.randomUUID().toString();
    byte[] bytes = fresh(100);
    drop(folder.resolve(name), bytes);
    awaitDone(name, bytes);
  }

  private static double backlog() {
    return service.bean(MeterRegistry.class).get("hashdrop.drop.backlog").gauge().value();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, Bytes.PART, Bytes.PART + 1})
  void storesAFileUnderItsPathAndMovesIt(int size) throws IOException {
    byte[] bytes = fresh(size);
    drop(folder.resolve("scans/2026/" + size + ".PDF"), bytes);
    awaitDone("scans/2026/" + size + ".PDF", bytes);
    assertThat(store.bytes(sha256(bytes) + ".pdf")).isEqualTo(bytes);
    assertThat(folder.resolve("scans/2026")).as("the writer's folder stays").isDirectory();
  }

  @Test
  void aLargeFileIsNotStagedAndItsDuplicateIsNotSent() throws IOException {
    byte[] bytes = fresh(Bytes.PART + 100);
    int copies = store.calls(Op.COPY_OBJECT);
    drop(folder.resolve("large-1.bin"), bytes);
    awaitDone("large-1.bin", bytes);
    long received = store.bytesReceived();
    drop(folder.resolve("large-2.bin"), bytes);
    awaitDone("large-2.bin", bytes);
    assertThat(store.bytesReceived() - received).isLessThan(10_000);
    assertThat(store.calls(Op.COPY_OBJECT)).isEqualTo(copies);
  }

  @Test
  void namesStayText() throws IOException {
    LocalNames.awkward().forEach(name -> LocalNames.drop(folder, "odd/" + name, Bytes.utf8(name)));
    for (String name : LocalNames.awkward()) {
      awaitVersions(store, "odd/" + name, Bytes.utf8(name));
      eventually(
          () ->
              assertThat(LocalNames.path(folder, ".done/odd/" + name))
                  .hasBinaryContent(Bytes.utf8(name)));
    }
  }

  @Test
  void aNameThatIsNotUtf8IsStoredReadably() throws IOException {
    byte[] bytes = fresh(50);
    drop(Path.of(URI.create(folder.toUri() + "r%E9sum%E9s/caf%C3%A9%20e%CC%81.txt")), bytes);
    awaitVersions(store, "résumés/café é.txt", bytes);
    Path done = Path.of(URI.create(folder.toUri() + ".done/r%E9sum%E9s/caf%C3%A9%20e%CC%81.txt"));
    eventually(() -> assertThat(done).hasBinaryContent(bytes));
  }

  @Test
  void unfinishedFilesAndHiddenFoldersAreLeftUntilRenamed() throws IOException {
    List<String> names =
        List.of(
            ".name.Ab12Cd",
            "a.tmp",
            "a.TMP",
            "a.part",
            "a.filepart",
            "a.crdownload",
            "~$a.docx",
            "Thumbs.db",
            ".git/config",
            ".done/own.txt");
    byte[] bytes = fresh(10);
    for (String name : names) {
      write(folder.resolve("unfinished/" + name), bytes);
    }
    passOneFile();
    passOneFile();
    assertThat(files(folder.resolve("unfinished"))).hasSameSizeAs(names);
    assertThat(store.keys("names/unfinished/")).isEmpty();
    Files.move(folder.resolve("unfinished/a.part"), folder.resolve("unfinished/a.txt"));
    awaitDone("unfinished/a.txt", bytes);
  }

  @Test
  void theSameNameAgainOverwritesNothing() throws IOException {
    byte[] first = fresh(100);
    byte[] second = fresh(100);
    Path file = folder.resolve("again");
    for (byte[] bytes : List.of(first, second, second)) {
      drop(file, bytes);
      eventually(() -> assertThat(file).doesNotExist());
    }
    byte[] below = fresh(100);
    drop(file.resolve("below"), below);
    awaitVersions(store, "again", second, second, first);
    eventually(
        () ->
            assertThat(digests(folder.resolve(".done")))
                .filteredOn(Set.of(sha256(first), sha256(second), sha256(below))::contains)
                .hasSize(4));
  }

  @Test
  void aFileThatGrowsOnceStoredIsStoredAgain() throws IOException {
    Path file = folder.resolve("grows.txt");
    whenRecorded(store, "grows.txt", () -> Files.writeString(file, " and two", APPEND));
    drop(file, Bytes.utf8("one"));
    awaitDone("grows.txt", Bytes.utf8("one and two"));
    awaitVersions(store, "grows.txt", Bytes.utf8("one and two"), Bytes.utf8("one"));
  }

  @ParameterizedTest
  @ValueSource(ints = {100, Bytes.PART + 1})
  void aRewriteThatKeepsSizeAndDateIsStoredToo(int size) throws IOException {
    String name = "rewritten-" + size;
    Path file = folder.resolve(name);
    byte[] first = fresh(size);
    byte[] second = fresh(size);
    whenRecorded(
        store,
        name,
        () -> {
          FileTime date = Files.getLastModifiedTime(file);
          Files.setLastModifiedTime(Files.write(file, second), date);
        });
    drop(file, first);
    awaitDone(name, second);
    awaitVersions(store, name, second, first);
  }

  @Test
  void aFileReplacedWhileItIsSentIsStoredAsItsNewContent() throws IOException {
    Path file = folder.resolve("replaced.bin");
    byte[] second = fresh(1000);
    AtomicBoolean replaced = new AtomicBoolean();
    store.before(
        Op.CREATE_UPLOAD,
        call -> {
          if (!replaced.getAndSet(true)) {
            Assertions.assertDoesNotThrow(() -> drop(file, second));
          }
        });
    drop(file, fresh(2 * Bytes.PART + 1));
    awaitDone("replaced.bin", second);
    awaitVersions(store, "replaced.bin", second);
    assertThat(store.openUploads()).isEmpty();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFileThatItsWriterHasOpenWaits() throws IOException {
    try (OutputStream writer = Files.newOutputStream(folder.resolve("open.txt"))) {
      writer.write(Bytes.utf8("page 1"));
      passOneFile();
      passOneFile();
      assertThat(versions(store, "open.txt")).isEmpty();
      writer.write(Bytes.utf8(", page 2"));
    }
    awaitDone("open.txt", Bytes.utf8("page 1, page 2"));
    awaitVersions(store, "open.txt", Bytes.utf8("page 1, page 2"));
  }

  @Test
  void aWriteThatReachesDoneIsStoredToo() throws IOException {
    drop(folder.resolve("late.txt"), Bytes.utf8("early"));
    awaitDone("late.txt", Bytes.utf8("early"));
    Files.writeString(folder.resolve(".done/late.txt"), ", late", APPEND);
    awaitVersions(store, "late.txt", Bytes.utf8("early, late"), Bytes.utf8("early"));
    awaitDone("late.txt", Bytes.utf8("early, late"));
  }

  @Test
  void whatADeadNodeLeftInAClaimIsFinished() throws IOException {
    byte[] stored = fresh(100);
    byte[] unstored = fresh(100);
    assertThat(service.http().put("/files/dead/stored.txt", stored).status()).isEqualTo(200);
    eventually(() -> drop(folder.resolve(ReservedPaths.newClaim("dead/stored.txt")), stored));
    eventually(() -> drop(folder.resolve(ReservedPaths.newClaim("dead/unstored.txt")), unstored));
    awaitDone("dead/stored.txt", stored);
    awaitDone("dead/unstored.txt", unstored);
    assertThat(versions(store, "dead/stored.txt")).hasSize(1);
    eventually(() -> assertThat(folder.resolve(".hashdrop")).doesNotExist());
  }

  @Test
  void linksAndPipesAreReportedOnceAndNotOpened(@TempDir Path outside, CapturedOutput log)
      throws Exception {
    write(outside.resolve("secret.txt"), fresh(20));
    Path special = Files.createDirectories(folder.resolve("special"));
    Files.createSymbolicLink(special.resolve("to-file"), outside.resolve("secret.txt"));
    Files.createSymbolicLink(special.resolve("to-folder"), outside);
    Files.createSymbolicLink(special.resolve("dangling"), outside.resolve("nothing"));
    Programs.run("mkfifo", special.resolve("pipe").toString());
    passOneFile();
    passOneFile();
    for (String name : List.of("to-file", "to-folder", "dangling", "pipe")) {
      eventually(() -> assertThat(log.getAll()).containsOnlyOnce("\"special/" + name + "\""));
      assertThat(special.resolve(name)).existsNoFollowLinks();
    }
    assertThat(store.keys("names/special/")).isEmpty();
  }

  @Test
  void aFileThatCanNeverBeStoredGoesToFailedWithItsReason() throws IOException {
    byte[] tooLarge = fresh(12 * Bytes.MIB + 1);
    String tooLong = ("n".repeat(255) + "/").repeat(3) + "f".repeat(255);
    drop(folder.resolve("big/huge.iso"), tooLarge);
    drop(folder.resolve(tooLong), fresh(10));
    Path failed = folder.resolve(".failed");
    eventually(() -> assertThat(failed.resolve("big/huge.iso")).hasBinaryContent(tooLarge));
    assertThat(failed.resolve("big/huge.iso.error.txt"))
        .content()
        .contains("too-large", "UPLOAD_MAX_SIZE");
    eventually(() -> assertThat(failed.resolve(tooLong)).exists());
    assertThat(failed.resolve(tooLong).resolveSibling("f".repeat(60) + ".error.txt"))
        .content()
        .contains("bad-name");
  }

  @Test
  void filesStayThroughAnOutageAndGoAfterIt(CapturedOutput log) throws IOException {
    store.goDown();
    try {
      for (int i = 0; i < 100; i++) {
        drop(folder.resolve("outage/" + i), Bytes.of(100, i));
      }
      eventually(() -> assertThat(log.getAll()).contains("until the store is back"));
      eventually(() -> assertThat(backlog()).isEqualTo(100));
      assertThat(files(folder.resolve("outage"))).hasSize(100);
    } finally {
      store.comeBack();
    }
    for (int i = 0; i < 100; i++) {
      awaitDone("outage/" + i, Bytes.of(100, i));
    }
    assertThat(log.getAll()).containsOnlyOnce("until the store is back");
    eventually(() -> assertThat(backlog()).isZero());
  }

  @Test
  void rsyncsFilesArriveWhole(@TempDir Path from) throws Exception {

    for (int i = 0; i < 10; i++) {
      Path file = write(from.resolve("d" + i % 3 + "/f" + i), Bytes.of(100_000, i));
      Files.setLastModifiedTime(file, FileTime.fromMillis(86_400_000));
    }
    Programs.run("rsync", "-a", "--bwlimit=1000", from + "/", folder.resolve("rsync").toString());
    for (int i = 0; i < 10; i++) {
      awaitDone("rsync/d" + i % 3 + "/f" + i, Bytes.of(100_000, i));
    }
    assertThat(store.keys("names/rsync/")).hasSize(10);
  }
}
