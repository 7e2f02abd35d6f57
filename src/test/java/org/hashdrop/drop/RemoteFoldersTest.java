package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.drop.Drops.awaitVersions;
import static org.hashdrop.drop.Drops.digests;
import static org.hashdrop.drop.Drops.drop;
import static org.hashdrop.drop.Drops.eventually;
import static org.hashdrop.drop.Drops.files;
import static org.hashdrop.drop.Drops.whenRecorded;
import static org.hashdrop.testing.Bytes.fresh;
import static org.hashdrop.testing.Bytes.sha256;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.apache.camel.CamelContext;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.remote.RemoteFolder;
import org.hashdrop.drop.remote.RemoteSettings;
import org.hashdrop.drop.remote.RemoteUrl;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** The same cases on each kind of server. */
@ExtendWith(OutputCaptureExtension.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class RemoteFoldersTest {
  final StrictS3 store = StrictS3.start();
  Path scratch;

  /** The directory behind the URL. */
  Path folder;

  TestService service;
  Settings settings;

  /** Starts a server that shows {@code root}, and returns the URL of its top. */
  abstract String serve(Path root) throws Exception;

  abstract void stopServing();

  Path scratchOr(Path usual) throws IOException {
    return usual;
  }

  /** Names that the protocol and this server can carry. */
  List<String> names() {
    return List.of("a  b.txt", "${body}", "{{x}}", "#%+&[1].txt", "📎 日本語.txt", "n".repeat(255));
  }

  Settings base() {
    return Settings.on(store)
        .with("logging.level.org.apache.ftpserver", "OFF")
        .with("upload.drop.quiet", "100ms")
        .with("upload.drop.remote.poll", "50ms")
        .with("upload.drop.remote.password", SftpServer.PASSWORD);
  }

  @BeforeAll
  void start(@TempDir Path directory) throws Exception {
    scratch = scratchOr(directory);
    folder = Files.createDirectories(scratch.resolve("root/in box"));
    settings = base().with("upload.max-size", "6MB");
    settings.with("upload.drop.remotes", serve(folder.getParent()) + "/in box");
    service = TestService.start(settings);
  }

  @AfterEach
  void keepsItsSecret(CapturedOutput log) {
    store.clearHooks();
    assertThat(log.getAll()).doesNotContain(SftpServer.PASSWORD);
  }

  @AfterAll
  void stop() {
    if (service != null) {
      service.close();
      stopServing();
    }
    store.close();
  }

  void awaitDone(String name, byte[] bytes) {
    eventually(() -> assertThat(LocalNames.path(folder, ".done/" + name)).hasBinaryContent(bytes));
    assertThat(Drops.versions(store, name)).first().isEqualTo(sha256(bytes));
  }

  @Test
  void storesFilesAndMovesThem() throws IOException {
    byte[] large = fresh(Bytes.PART + 1);
    drop(folder.resolve("a/b/large.bin"), large);
    drop(folder.resolve("a/empty"), new byte[0]);
    drop(folder.resolve("a/unfinished.part"), fresh(10));
    awaitDone("a/b/large.bin", large);
    awaitDone("a/empty", new byte[0]);
    assertThat(files(folder.resolve("a"))).containsExactly(folder.resolve("a/unfinished.part"));
  }

  @Test
  void namesStayText() {
    for (String name : names()) {
      LocalNames.drop(folder, "odd/" + name + "/" + name, Bytes.utf8(name));
    }
    for (String name : names()) {
      awaitDone("odd/" + name + "/" + name, Bytes.utf8(name));
    }
  }

  @Test
  void aReplacementOfTheSameSizeAndDateIsStoredToo() throws IOException {
    Path file = folder.resolve("swapped.txt");
    byte[] first = fresh(100);
    byte[] second = fresh(100);
    whenRecorded(
        store,
        "swapped.txt",
        () -> {
          FileTime date = Files.getLastModifiedTime(file);
          Files.setLastModifiedTime(drop(file, second), date);
        });
    drop(file, first);
    awaitDone("swapped.txt", second);
    awaitVersions(store, "swapped.txt", second, first);
    drop(file, first);
    eventually(
        () -> assertThat(digests(folder.resolve(".done"))).contains(sha256(first), sha256(second)));
  }

  @Test
  void aFileThatIsTooLargeGoesToFailed() throws IOException {
    drop(folder.resolve("huge.iso"), new byte[6 * Bytes.MIB + 1]);
    eventually(() -> assertThat(folder.resolve(".failed/huge.iso")).hasSize(6 * Bytes.MIB + 1));
    assertThat(folder.resolve(".failed/huge.iso.error.txt")).content().contains("UPLOAD_MAX_SIZE");
  }

  /** Why a session cannot be had, as the take command and the log would say it. */
  String refusal(String url, Map<String, String> given) {
    RemoteSettings remote =
        new Binder(new MapConfigurationPropertySource(given))
            .bindOrCreate("", RemoteSettings.class);
    try (Folder tried =
        new RemoteFolder(RemoteUrl.parse(url), remote, service.bean(CamelContext.class))) {
      FolderAwayException refusal =
          Assertions.assertThrows(FolderAwayException.class, () -> tried.stat("x"));
      assertThat(refusal.isWrongSetup()).as(refusal.getMessage()).isTrue();
      return refusal.getMessage();
    }
  }
}
