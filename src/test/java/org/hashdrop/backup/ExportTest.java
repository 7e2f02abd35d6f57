package org.hashdrop.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Finding;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportTest extends OnSharedService {
  @TempDir Path scratch;

  private static Answer put(String name, String text) {
    return http.put("/files/" + Http.encode(name), Bytes.utf8(text)).is(200);
  }

  private static List<String> export(Path folder, int status, String... options) {
    String[] words =
        Stream.concat(Stream.of("export", folder.toString()), Stream.of(options))
            .toArray(String[]::new);
    return Command.run(Settings.on(store), words).lines(status).stream()
        .map(line -> line.get("finding").asString() + " " + line.get("name").asString())
        .toList();
  }

  private static Map<String, String> filesIn(Path folder) throws IOException {
    Map<String, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(path -> Files.isRegularFile(path, NOFOLLOW_LINKS)).toList()) {
        files.put(folder.toUri().relativize(file.toUri()).getPath(), Files.readString(file));
      }
    }
    return files;
  }

  @Test
  void itWritesTheNewestVersionsAndASecondRunFetchesOnlyWhatDiffers() throws IOException {
    put("${a}/é 😀.txt", "old");
    put("${a}/é 😀.txt", "new");
    put("${a}/deep/er/empty", "");
    put("${a}/spoilt.txt", "right");
    put("other.txt", "not asked for");
    assertThat(export(scratch, 0, "--prefix=${a}/")).isEmpty();
    Files.writeString(scratch.resolve("${a}/spoilt.txt"), "wrong");
    int reads = store.calls(Op.GET_OBJECT);

    assertThat(export(scratch, 0, "--prefix=${a}/")).isEmpty();

    assertThat(store.calls(Op.GET_OBJECT)).isEqualTo(reads + 1);
    assertThat(filesIn(scratch))
        .isEqualTo(
            Map.of("${a}/é 😀.txt", "new", "${a}/deep/er/empty", "", "${a}/spoilt.txt", "right"));
  }

  @Test
  void itWritesNothingOutsideItsFolderAndReportsWhatItLeavesOut() throws IOException {
    Path folder = Files.createDirectory(scratch.resolve("out"));
    Path outside =
        Files.writeString(
            Files.createDirectory(scratch.resolve("outside")).resolve("a.txt"), "theirs");
    Files.createSymbolicLink(folder.resolve("linked"), outside.getParent());
    Files.createSymbolicLink(folder.resolve("link.txt"), outside);
    String tooLong = "x".repeat(300);
    List.of(
            "linked/a.txt",
            "link.txt",
            "both",
            "both/z.txt",
            tooLong,
            "back\\slash",
            ".hashdrop-export/a")
        .forEach(name -> put(name, "ours"));
    // No URL can have this name, but a form or a route can.
    service
        .bean(NameIndex.class)
        .add(
            new Version(
                new FileName("nul\0é"),
                ContentKey.parse(put("both", "ours").get("key")).orElseThrow(),
                4,
                Instant.now(),
                "01234567"));
    store.put(put("damaged.txt", "right").get("key"), Bytes.utf8("wrong"));
    store.remove(put("dangling.txt", "gone").get("key"));

    assertThat(export(folder, 1))
        .containsExactlyInAnyOrder(
            "conflict linked/a.txt",
            "conflict link.txt",
            "conflict both",
            "unwritable nul\0é",
            "unwritable " + tooLong,
            "unwritable .hashdrop-export/a",
            "damaged damaged.txt",
            "dangling dangling.txt");

    assertThat(filesIn(scratch))
        .isEqualTo(
            Map.of("outside/a.txt", "theirs", "out/both/z.txt", "ours", "out/back\\slash", "ours"));
  }

  @Test
  void itReportsNamesThatAFileSystemWhichIgnoresCaseCannotTellApart() throws IOException {
    List.of("A.txt", "a.txt", "Dir/1.txt", "dir/2.txt", "..a\\b").forEach(name -> put(name, name));
    try (FileSystem windows = Jimfs.newFileSystem(Configuration.windows())) {
      Path folder = windows.getPath("C:\\out");
      for (int run = 0; run < 2; run++) {
        List<String> leftOut = new CopyOnWriteArrayList<>();
        service
            .bean(Export.class)
            .run(
                folder,
                "",
                new CopyListener() {
                  @Override
                  public void copied(long bytes) {}

                  @Override
                  public void failed(Finding finding) {
                    leftOut.add(finding.finding() + " " + finding.name());
                  }
                });

        assertThat(leftOut)
            .containsExactlyInAnyOrder("conflict a.txt", "conflict dir/2.txt", "unwritable ..a\\b");
        assertThat(Files.readString(folder.resolve("A.txt"))).isEqualTo("A.txt");
      }
    }
  }

  @Test
  void whatCannotBeMeantIsRefusedAndNotReportedAsAnEmptyBackup() {
    Settings noStore = Settings.embedded();
    assertThatThrownBy(() -> Command.run(noStore, "export", scratch.toString()))
        .rootCause()
        .hasMessageContaining("holds no embedded store");
    assertThat(noStore.dataDir()).isEmptyDirectory();
    assertThatThrownBy(() -> export(scratch, 2, "--prefix=/acme/"))
        .hasMessageContaining("No name can begin");
    assertThatThrownBy(() -> export(scratch, 2, "--prefix=caf\uFFFD"))
        .hasMessageContaining("LC_ALL");
  }
}
