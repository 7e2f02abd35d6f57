package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.drop.Drops.digests;
import static org.hashdrop.drop.Drops.eventually;
import static org.hashdrop.drop.Drops.versions;
import static org.hashdrop.testing.Bytes.sha256;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Programs;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two nodes on one folder. One is a process of its own, in the C locale, and is killed. */
@Tag("stress")
class SharedFolderTest {
  private static final int FILES = 200;

  @Test
  void eachFileIsStoredOnceAndADeadNodesFilesArePickedUp(@TempDir Path folder) throws Exception {
    try (StrictS3 store = StrictS3.start()) {
      Settings settings =
          Settings.on(store).with("upload.drop.dir", folder).with("upload.drop.quiet", "100ms");
      try (ServiceProcess first =
          new ServiceProcess(
              List.of("-Xmx128m", "-XX:TieredStopAtLevel=1"),
              Map.of("LC_ALL", "C"),
              settings.arguments())) {
        first.http();
        assertThat(first.stdout()).contains("drop folder: " + folder.toRealPath());
        LocalNames.drop(folder, "ü/日本語.txt", Bytes.utf8("in the C locale"));
        eventually(() -> assertThat(LocalNames.path(folder, ".done/ü/日本語.txt")).exists());
        Drops.awaitVersions(store, "ü/日本語.txt", Bytes.utf8("in the C locale"));

        store.inject(Op.PUT_OBJECT, Fault.HANG, 1, key -> key.startsWith("names/held/"));
        Drops.drop(folder.resolve("held"), Bytes.utf8("held"));
        eventually(() -> assertThat(store.faultsInjected()).isOne());
        // Stopped, it keeps its lock however long the other node takes to start.
        Programs.run("kill", "-STOP", String.valueOf(first.pid()));
        try (TestService second = TestService.start(settings)) {
          Drops.drop(folder.resolve("free"), Bytes.utf8("free"));
          Drops.awaitVersions(store, "free", Bytes.utf8("free"));
          assertThat(versions(store, "held")).isEmpty();
          Programs.run("kill", "-CONT", String.valueOf(first.pid()));

          dropMany(folder, "both/", 0);
          eventually(() -> assertThat(digests(folder.resolve(".done/both"))).hasSize(FILES));
          assertThat(store.keys("names/both/")).hasSize(FILES);

          store.after(
              Op.PUT_OBJECT,
              call -> {
                if (store.keys("names/killed/").size() > FILES / 2) {
                  first.kill();
                }
              });
          dropMany(folder, "killed/", FILES);
          eventually(() -> assertThat(digests(folder.resolve(".done/killed"))).hasSize(FILES));
          for (int i = 0; i < FILES; i++) {
            assertThat(versions(store, "killed/" + i))
                .containsOnly(sha256(Bytes.of(100, FILES + i)));
          }
          eventually(() -> assertThat(folder.resolve(".done/held")).hasContent("held"));
          assertThat(second.http().get("/files/held").text()).isEqualTo("held");
        }
      }
    }
  }

  private static void dropMany(Path folder, String prefix, int seed) throws IOException {
    for (int i = 0; i < FILES; i++) {
      Drops.drop(folder.resolve(prefix + i), Bytes.of(100, seed + i));
    }
  }
}
