package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class MarkersTest {
  private static final byte[] CONTENT = Bytes.fresh(100);

  private final StrictS3 store = StrictS3.start();
  private final Settings settings = Settings.on(store).with("upload.drop.quiet", "0s");

  @TempDir Path folder;

  @AfterEach
  void stop() {
    store.close();
  }

  private void write(String... names) throws IOException {
    for (String name : names) {
      Drops.write(folder.resolve(name), CONTENT);
    }
  }

  private List<String> left() throws IOException {
    return Drops.files(folder).stream()
        .map(file -> folder.relativize(file).toString())
        .filter(name -> !name.startsWith(".done/"))
        .toList();
  }

  @Test
  void markersOfEveryFormReleaseTheirFilesInAnyCaseAndGoWithTheLast(CapturedOutput log)
      throws IOException {
    write(
        "a.csv",
        "a.xml",
        "a.done",
        "B.CSV",
        "B.CSV.READY",
        "Mixed.Csv",
        "mIXED.csv.Ready",
        "job/part-0",
        "job/day=1/part-1",
        "job/_success");
    write("early.done", "waits.csv", "running/part-0");
    settings
        .with("upload.drop.done-suffix", ".ready")
        .with("upload.drop.markers", "{stem}.done, _SUCCESS")
        .with("upload.drop.parallel", 1);
    Take take = Take.run(settings, folder);
    assertThat(take.status()).isZero();
    assertThat(take.names())
        .containsExactlyInAnyOrder(
            "a.csv", "a.xml", "B.CSV", "Mixed.Csv", "job/part-0", "job/day=1/part-1");
    assertThat(left()).containsExactlyInAnyOrder("early.done", "waits.csv", "running/part-0");
    assertThat(log.getAll())
        .contains(
            "wait for a done file: 2. For example, \"waits.csv\" waits for \"waits.csv.ready\"");
  }

  @Test
  void aSpentFolderMarkerDoesNotReleaseTheNextBatch() throws IOException {
    try (TestService service =
        TestService.start(
            settings.with("upload.drop.dir", folder).with("upload.drop.markers", "_SUCCESS"))) {
      for (String name : List.of("job/first", "job/second")) {
        Drops.drop(folder.resolve(name), CONTENT);
        Drops.eventually(
            () -> assertThat(service.http().metric("hashdrop_folder_unmarked")).isOne());
        assertThat(store.keys("names/" + name)).isEmpty();
        Drops.drop(folder.resolve("job/_SUCCESS"), new byte[0]);
        Drops.awaitVersions(store, name, CONTENT);
        Drops.eventually(() -> assertThat(left()).isEmpty());
        Drops.eventually(
            () -> assertThat(service.http().metric("hashdrop_folder_unmarked")).isZero());
      }
    }
  }

  @Test
  void aFileThatContradictsItsChecksumGoesToFailedWithIt() throws Exception {
    String right = Bytes.sha256(CONTENT);
    String wrong = Bytes.sha256(new byte[1]);
    String md5 = HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(CONTENT));
    write(
        "gnu",
        "bsd",
        "bare",
        "windows",
        "md5",
        "list/one",
        "list/two",
        "wrong.csv",
        "garbled",
        "unfinished");
    Drops.write(folder.resolve("large"), Bytes.fresh(PART + 1));
    Map<String, String> markers =
        Map.of(
            "gnu.sha256", wrong + "  other\n" + right + " *./gnu\n",
            "bsd.sha256", "SHA256 (bsd) = " + right,
            "bare.SHA256", right.toUpperCase(Locale.ROOT) + "\r\n",
            "md5.md5", md5,
            "list/SHA256SUMS", right + "  one\n" + wrong + "  two\n",
            "wrong.csv.sha256", wrong + "  wrong.csv\n",
            "large.sha256", wrong,
            "garbled.sha256", "sha256sum: not found",
            "unfinished.sha256", "");
    for (var marker : markers.entrySet()) {
      Files.writeString(folder.resolve(marker.getKey()), marker.getValue());
    }
    Files.writeString(
        folder.resolve("windows.sha256"),
        "SHA256 hash of windows:\r\n" + right + "\r\nCertUtil: done\r\n",
        StandardCharsets.UTF_16);
    Take take =
        Take.run(
            settings
                .with("upload.drop.done-suffix", ".sha256")
                .with("upload.drop.markers", "{file}.md5,SHA256SUMS"),
            folder);
    assertThat(take.status()).isOne();
    assertThat(take.names())
        .containsExactlyInAnyOrder("gnu", "bsd", "bare", "windows", "md5", "list/one");
    assertThat(store.keys()).filteredOn(key -> !key.startsWith("names/")).containsExactly(right);
    assertThat(left())
        .filteredOn(name -> !name.startsWith(".failed/"))
        .containsExactlyInAnyOrder("unfinished", "unfinished.sha256");
    assertThat(left())
        .contains(
            ".failed/large", ".failed/garbled", ".failed/list/two", ".failed/list/SHA256SUMS");
    assertThat(folder.resolve(".failed/wrong.csv")).hasBinaryContent(CONTENT);
    assertThat(folder.resolve(".failed/wrong.csv.sha256"))
        .hasContent(markers.get("wrong.csv.sha256"));
    assertThat(folder.resolve(".failed/wrong.csv.error.txt"))
        .content()
        .contains("digest-mismatch", right, wrong);
  }

  @Test
  void aContradictedFileThatCannotBeMovedIsNeverStored() throws IOException {
    write("a.csv", ".failed");
    Files.writeString(folder.resolve("a.sha256"), Bytes.sha256(new byte[1]) + "  export/a.csv\n");
    assertThat(Take.run(settings.with("upload.drop.markers", "{stem}.sha256"), folder).status())
        .isOne();
    assertThat(store.keys()).isEmpty();
    assertThat(left()).contains("a.csv", "a.sha256");
  }

  @Test
  void aMarkerIsNotThatOfItsFilesTwinInAnotherCase() throws IOException {
    write("a.csv", "a.csv.ready");
    Drops.write(folder.resolve("A.csv"), Bytes.fresh(9));
    assertThat(Take.run(settings.with("upload.drop.done-suffix", ".ready"), folder).names())
        .containsExactly("a.csv");
  }

  @Test
  void aKeptFileGoesOnceItsChecksumIsCorrected() throws IOException {
    write("a.csv");
    Files.writeString(folder.resolve("a.csv.sha256"), Bytes.sha256(new byte[1]));
    settings
        .with("upload.drop.dir", folder)
        .with("upload.drop.after", "keep")
        .with("upload.drop.done-suffix", ".sha256");
    try (TestService service = TestService.start(settings)) {
      Drops.eventually(
          () -> assertThat(service.http().metric("hashdrop_folder_failures_total")).isOne());
      Drops.drop(folder.resolve("a.csv.sha256"), Bytes.utf8(Bytes.sha256(CONTENT) + "  -\n"));
      Drops.awaitVersions(store, "a.csv", CONTENT);
    }
  }

  @Test
  void bracesSurviveInAListOfPatterns() throws IOException {
    write("a.pdf", "b.CSV", "c.txt", "scan7.tif");
    assertThat(
            Take.run(settings.with("upload.drop.include", "*.{pdf,{csv,tsv}},scan[0-9].*"), folder)
                .names())
        .containsExactlyInAnyOrder("a.pdf", "b.CSV", "scan7.tif");
  }
}
