package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeepDoneTest {
  private static final FileTime LONG_AGO = FileTime.from(Instant.parse("2001-01-01T00:00:00Z"));

  @TempDir Path root;

  private static void dropOld(Path file, int size) throws IOException {
    Files.setLastModifiedTime(Drops.write(file, Bytes.of(size, size)), LONG_AGO);
  }

  private static Settings settings(StrictS3 store) {
    return Settings.on(store).with("upload.drop.quiet", "0s").with("upload.max-size", "100B");
  }

  @Test
  void theServiceDeletesByTheTimeOfTheMoveAndFollowsNoLink() throws IOException {
    Path folder = root.resolve("in");
    Path outside = Drops.write(root.resolve("outside/kept.txt"), new byte[1]);
    Files.createSymbolicLink(
        Files.createDirectories(folder.resolve(".done")).resolve("link"), outside.getParent());
    dropOld(folder.resolve("sub/stored.txt"), 10);
    dropOld(folder.resolve("large.txt"), 101);
    try (StrictS3 store = StrictS3.start();
        TestService unused =
            TestService.start(
                settings(store)
                    .with("upload.drop.dir", folder)
                    .with("upload.drop.keep-done", "3s")
                    .with("upload.sweep.every", "100ms"))) {
      Path done = folder.resolve(".done/sub/stored.txt");
      Drops.eventually(() -> assertThat(done).exists());
      Instant moved = ((FileTime) Files.getAttribute(done, "unix:ctime")).toInstant();

      Drops.eventually(
          () -> assertThat(Drops.files(folder)).allMatch(file -> file.endsWith(".hashdrop.lock")));

      assertThat(Instant.now()).isAfter(moved.plusSeconds(3));
      Drops.eventually(() -> assertThat(done.getParent()).doesNotExist());
      assertThat(outside).exists();
      assertThat(Drops.versions(store, "sub/stored.txt")).hasSize(1);
    }
  }

  @Test
  void aServersOldDatesDeleteNothingEarly() throws Exception {
    Path folder = root.resolve("in");
    dropOld(folder.resolve("stored.txt"), 10);
    dropOld(folder.resolve("large.txt"), 101);
    dropOld(folder.resolve(".done/from-last-year.txt"), 5);
    dropOld(folder.resolve(".done/20010203T040506Z-0123456789abcdef/stored.txt"), 10);
    dropOld(folder.resolve(".done/29990203T040506Z-0123456789abcdef/young.txt"), 5);
    dropOld(folder.resolve(".failed/old.txt"), 5);
    dropOld(folder.resolve(".failed/old.txt.error.txt"), 5);
    try (StrictS3 store = StrictS3.start();
        SftpServer server = SftpServer.start(root)) {
      Settings settings =
          settings(store)
              .with("upload.drop.remote.host-keys", server.fingerprint())
              .with("upload.drop.remote.password", SftpServer.PASSWORD)
              .with("upload.drop.keep-done", "1h");

      assertThat(Take.run(settings, server.url("/in")).names()).containsExactly("stored.txt");

      // As if its version had expired.
      store.keys("names/").forEach(store::remove);
      assertThat(Take.run(settings, server.url("/in")).names()).isEmpty();

      assertThat(Drops.files(folder))
          .map(file -> folder.relativize(file).toString().replaceFirst("/20\\w+-\\w+/", "/dated/"))
          .containsExactlyInAnyOrder(
              ".done/dated/stored.txt",
              ".done/29990203T040506Z-0123456789abcdef/young.txt",
              ".failed/large.txt",
              ".failed/large.txt.error.txt");
    }
  }
}
