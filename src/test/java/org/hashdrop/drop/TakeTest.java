package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.drop.Drops.files;
import static org.hashdrop.drop.Drops.versions;
import static org.hashdrop.drop.Drops.write;
import static org.hashdrop.testing.Bytes.fresh;
import static org.hashdrop.testing.Bytes.sha256;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.drop.folder.ReservedPaths;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The take command, and with it the settings that choose files and say what becomes of them. */
class TakeTest {
  private final StrictS3 store = StrictS3.start();
  private final Settings settings = Settings.on(store).with("upload.drop.quiet", "0s");
  @TempDir Path folder;

  @AfterEach
  void stop() {
    store.close();
  }

  @Test
  void deletesWhatItStoredAndFailsForWhatItCouldNot() throws IOException {
    for (int i = 0; i < 300; i++) {
      write(folder.resolve("d" + i % 7 + "/" + i + ".txt"), Bytes.of(100, i));
    }
    write(folder.resolve("program.png"), fresh(10));
    settings
        .with("upload.drop.quiet", "1s")
        .with("upload.drop.after", "delete")
        .with("upload.allowed-types", "text/*");

    Take take = Take.run(settings, folder);

    assertThat(take.status()).isEqualTo(1);
    assertThat(take.names()).hasSize(300).doesNotHaveDuplicates();
    for (int i = 0; i < 300; i++) {
      assertThat(versions(store, "d" + i % 7 + "/" + i + ".txt"))
          .containsExactly(sha256(Bytes.of(100, i)));
    }
    assertThat(files(folder))
        .containsExactlyInAnyOrder(
            folder.resolve(".failed/program.png"), folder.resolve(".failed/program.png.error.txt"));
  }

  @Test
  void keepRecordsOnlyWhatChangedSinceTheLastRun() throws IOException {
    settings.with("upload.drop.after", "keep");
    Path touched = write(folder.resolve("touched"), fresh(100));
    Path edited = write(folder.resolve("edited"), fresh(100));
    Path same = write(folder.resolve("sub/same"), fresh(100));
    assertThat(Take.run(settings, folder).names()).hasSize(3);

    Files.setLastModifiedTime(touched, FileTime.fromMillis(1000));
    FileTime date = Files.getLastModifiedTime(edited);
    Files.setLastModifiedTime(write(edited, fresh(100)), date);
    Take again = Take.run(settings, folder);

    assertThat(again.status()).isZero();
    assertThat(again.names()).containsExactly("edited");
    assertThat(store.keys("names/")).hasSize(4);
    assertThat(store.keys("kept/"))
        .hasSize(5)
        .allMatch(key -> key.matches("kept/[0-9a-f]{16}/[0-9a-f]{16}"));
    assertThat(files(folder)).containsExactlyInAnyOrder(touched, edited, same);
  }

  @Test
  void aKeptFileWhoseEventFailedStillGetsOneAndNoSecondVersion(@TempDir Path events)
      throws IOException {
    byte[] content = fresh(100);
    Files.setLastModifiedTime(write(folder.resolve("a"), content), FileTime.fromMillis(1000));
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 5, key -> key.startsWith("outbox/"));

    Take take =
        Take.run(
            settings.with("upload.drop.after", "keep").with("upload.events.uri", "file:" + events),
            folder);

    assertThat(store.faultsInjected()).isEqualTo(5);
    assertThat(take.names()).containsExactly("a");
    assertThat(versions(store, "a")).containsExactly(sha256(content));
    assertThat(files(events))
        .singleElement()
        .satisfies(event -> assertThat(event).content().contains(sha256(content)));
  }

  @Test
  void aClaimWithTheContentOfAnOlderVersionBecomesTheNewestAndLosesItsMarker() throws IOException {
    byte[] whole = fresh(100);
    byte[] start = Arrays.copyOf(whole, 10);
    for (byte[] content : List.of(whole, start)) {
      write(folder.resolve("a"), content);
      assertThat(Take.run(settings, folder).names()).containsExactly("a");
    }
    write(folder.resolve(ReservedPaths.newClaim("a")), whole);
    Path marker = write(folder.resolve("a.ok"), new byte[0]);

    assertThat(Take.run(settings.with("upload.drop.done-suffix", ".ok"), folder).status()).isZero();

    assertThat(versions(store, "a")).containsExactly(sha256(whole), sha256(start), sha256(whole));
    assertThat(marker).doesNotExist();
  }

  @Test
  void patternsAndMarkersChooseTheFiles() throws IOException {
    List<String> left =
        List.of(
            "unmarked.pdf",
            "b.txt",
            "b.txt.ok",
            "drafts/c.pdf",
            "drafts/c.pdf.ok",
            "data/d.pdf",
            "data/d.pdf.ok");
    for (String name : left) {
      write(folder.resolve(name), fresh(10));
    }
    write(folder.resolve("in/a.PDF"), fresh(10));
    write(folder.resolve("in/a.PDF.ok"), new byte[0]);
    Path empty = Files.createDirectory(folder.resolve("empty"));
    settings
        .with("upload.data-dir", folder.resolve("data"))
        .with("upload.drop.include", "*.pdf")
        .with("upload.drop.exclude", "/drafts/")
        .with("upload.drop.prune", "0s")
        .with("upload.drop.done-suffix", ".ok");

    Take take = Take.run(settings, folder);

    assertThat(take.status()).isZero();
    assertThat(take.names()).containsExactly("in/a.PDF");
    assertThat(files(folder))
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(left.stream(), Stream.of(".done/in/a.PDF"))
                .map(folder::resolve)
                .toList());
    assertThat(empty).doesNotExist();
  }

  @Test
  void givesUpOnAStoreThatStaysAwayAndLeavesTheFile() throws IOException {
    Path file = write(folder.resolve("a.txt"), fresh(10));
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, Integer.MAX_VALUE);
    Take take = Take.run(settings.with("upload.drop.patience", "0s"), folder);
    assertThat(take.status()).isEqualTo(1);
    assertThat(take.receipts()).isEmpty();
    assertThat(files(folder)).containsExactly(file);
  }

  @Test
  void aFileThatCannotBeRemovedIsStoredOnceAndNotLost() throws IOException {
    byte[] bytes = fresh(10);
    Path file = write(folder.resolve("a.txt"), bytes);
    write(folder.resolve(ReservedPaths.CLAIMS), Bytes.utf8("in the way"));
    Take take = Take.run(settings, folder);
    assertThat(take.status()).isEqualTo(1);
    assertThat(versions(store, "a.txt")).containsExactly(sha256(bytes));
    assertThat(file).hasBinaryContent(bytes);
  }
}
