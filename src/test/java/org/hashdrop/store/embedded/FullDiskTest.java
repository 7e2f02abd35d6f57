package org.hashdrop.store.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.store.embedded.RunningStore.PART;
import static org.hashdrop.store.embedded.RunningStore.assertRefused;
import static org.hashdrop.store.embedded.RunningStore.bytes;
import static org.hashdrop.store.embedded.RunningStore.tree;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.hashdrop.testing.SftpServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FullDiskTest {
  @TempDir Path disk;
  @TempDir Path dataDir;
  private boolean mounted;

  @BeforeEach
  void mount() throws InterruptedException {
    mounted = succeeds("mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", disk.toString());
    assumeTrue(mounted, "this user cannot mount a small tmpfs");
  }

  @AfterEach
  void unmount() throws InterruptedException {
    if (mounted) {
      assertThat(succeeds("umount", "-l", disk.toString())).isTrue();
    }
  }

  @Test
  void local() throws IOException {
    try (var store = new RunningStore(disk, RunningStore.LOCAL)) {
      fillAndRecover(store);
    }
  }

  @Test
  void sftp() throws IOException {
    try (var sftp = SftpServer.start(disk);
        var store =
            new RunningStore(
                dataDir,
                new EmbeddedSettings(
                    sftp.url("/store"), SftpServer.PASSWORD, sftp.fingerprint()))) {
      fillAndRecover(store);
    }
  }

  @Test
  void aFullStoreStartsServesAndDeletes() throws IOException {
    try (var store = new RunningStore(disk, RunningStore.LOCAL)) {
      store.put("kept", bytes(9, 1));
    }
    assertThatThrownBy(() -> Files.write(disk.resolve("filler"), new byte[9 << 20]))
        .isInstanceOf(IOException.class);
    try (var store = new RunningStore(disk, RunningStore.LOCAL)) {
      assertThat(store.get("kept")).isEqualTo(bytes(9, 1));
      store.delete("kept");
      assertThat(store.list("", 10)).isEmpty();
    }
  }

  private void fillAndRecover(RunningStore store) throws IOException {
    Path root = disk.resolve("store");
    assertRefused(507, "StorageFull", () -> store.put("tmp/big", new byte[16 << 20]));
    assertThat(tree(root)).isEqualTo(OnEveryVolume.EMPTY);

    String id = store.begin("tmp/big");
    store.part("tmp/big", id, 1, bytes(9, 1));
    var second = store.part("tmp/big", id, 2, new byte[PART]);
    assertRefused(507, "StorageFull", () -> store.part("tmp/big", id, 3, new byte[PART]));
    assertThat(root.resolve(".hashdrop/uploads/" + id + "/data")).hasSize(9 + PART);
    // Without the first part the second must be copied, and there is no room for that.
    assertRefused(507, "StorageFull", () -> store.complete("tmp/big", id, second));
    store.abort("tmp/big", id);
    assertThat(tree(root)).isEqualTo(OnEveryVolume.EMPTY);

    store.put("fits", bytes(PART, 2));
    assertThat(store.get("fits")).isEqualTo(bytes(PART, 2));
  }

  private static boolean succeeds(String... command) throws InterruptedException {
    try {
      return new ProcessBuilder(command).start().waitFor() == 0;
    } catch (IOException noSuchCommand) {
      return false;
    }
  }
}
