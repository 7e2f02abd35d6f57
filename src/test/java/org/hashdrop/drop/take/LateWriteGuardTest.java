package org.hashdrop.drop.take;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.drop.folder.LocalFolder;
import org.hashdrop.drop.folder.Moves;
import org.hashdrop.drop.folder.ReservedPaths;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LateWriteGuardTest {
  @TempDir Path folder;

  @Test
  void aFileWrittenToWhileItWaitsForDeletionIsKept() throws Exception {
    try (Folder local = new LocalFolder(folder.toRealPath(), ReservedPaths.LOCK)) {
      Moves moves = new Moves(local);
      LateWriteGuard lateWrites =
          new LateWriteGuard(
              local,
              moves,
              new FolderStatus(local, UnaryOperator.identity()),
              Duration.ofMillis(50));
      try (OutputStream writer = Files.newOutputStream(folder.resolve("open"))) {
        Files.writeString(folder.resolve("closed"), "whole");
        for (String name : List.of("open", "closed")) {
          FileState stored = local.stat(name).orElseThrow();
          lateWrites.deleteLater(moves.claim(name, name), name, stored);
        }
        writer.write(Bytes.utf8("late"));
      }
      assertThat(lateWrites.awaitDeletions()).isTrue();
      assertThat(folder.resolve(ReservedPaths.CLAIMS).toFile().listFiles())
          .singleElement()
          .satisfies(left -> assertThat(left).hasContent("late"));
    }
  }
}
