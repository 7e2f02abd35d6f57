package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.find.WaitingFile;
import org.hashdrop.drop.find.WaitingFiles;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Fingerprints;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.LocalFolder;
import org.hashdrop.drop.folder.Moves;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.drop.folder.ReservedPaths;
import org.hashdrop.drop.remote.RemoteUrl;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The parts that need no store. */
class DropRulesTest {
  @TempDir Path folder;

  @Test
  void theQuietTimeCountsFromOurOwnFirstSight() {
    WaitingFiles sightings = new WaitingFiles(Duration.ofHours(1), 1);
    FileState old = new FileState(FileState.Kind.FILE, 10, 1, 1, 1);
    long before = System.nanoTime();
    WaitingFile first = sightings.first("a", Fingerprints.of("a", old));
    assertThat(first.due() - before).isGreaterThanOrEqualTo(Duration.ofHours(1).toNanos());
    assertThat(sightings.again("a", Fingerprints.of("a", old))).isSameAs(first);
    for (FileState changed :
        List.of(
            new FileState(FileState.Kind.FILE, 11, 1, 1, 1),
            new FileState(FileState.Kind.FILE, 10, 2, 1, 1),
            new FileState(FileState.Kind.FILE, 10, 1, 2, 1))) {
      assertThat(sightings.again("a", Fingerprints.of("a", changed))).isNull();
    }
  }

  @Test
  void anyBytesSurviveAsANameAndInAClaim() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      byte[] bytes = new byte[3 + random.nextInt(253)];
      for (int at = 0; at < bytes.length; at++) {
        bytes[at] =
            (byte) (i % 2 == 0 ? 48 + random.nextInt(208) : "a.~%-".charAt(random.nextInt(5)));
      }
      String origin = "dir/" + RawNames.of(bytes);
      assertThat(RawNames.bytes(origin.substring(4))).isEqualTo(bytes);
      String claim = ReservedPaths.newClaim(origin);
      assertThat(claim.split("/", -1)).allMatch(piece -> piece.length() <= 255);
      assertThat(ReservedPaths.originOf(claim)).contains(origin);
    }
    assertThat(ReservedPaths.originOf(ReservedPaths.newClaim("../outside"))).isEmpty();
  }

  @Test
  void fingerprintsAreRememberedAsTheSetGrows() {
    Fingerprints set = new Fingerprints();
    IntStream.range(0, 5000).forEach(i -> set.add(Fingerprints.of("f" + i)));
    assertThat(IntStream.range(0, 10_000).filter(i -> set.contains(Fingerprints.of("f" + i))))
        .isEqualTo(IntStream.range(0, 5000).boxed().toList());
  }

  @Test
  void nothingIsMovedThroughALink(@TempDir Path outside) throws IOException {
    Files.createSymbolicLink(folder.resolve(ReservedPaths.DONE), outside);
    Path file = Files.writeString(folder.resolve("a"), "a");
    try (Folder local = new LocalFolder(folder.toRealPath(), ReservedPaths.LOCK)) {
      assertThatThrownBy(() -> new Moves(local).toDone("a", "a", false))
          .isInstanceOf(IOException.class);
    }
    assertThat(file).exists();
    assertThat(outside).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource({
    "sftp://anna:p%2Fw@rd@my_host/in box/, sftp://anna@my_host:22/in box, p/w@rd",
    "FTPS://a@example.org@[::1]:990, ftps://a@example.org@[::1]:990, ''",
    "smb://OFFICE;anna:s3cret@nas/scans//2026, smb://OFFICE;anna@nas:445/scans/2026, s3cret"
  })
  void aUrlIsShownWithoutItsPassword(String given, String shown, String password) {
    assertThat(RemoteUrl.parse(given))
        .hasToString(shown)
        .extracting(RemoteUrl::password)
        .isEqualTo(password);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://a:s3cret@host/",
        "sftp://a:s3cret/x@host/",
        "sftp://a:1/s3cret@host/",
        "ftp://a:s3cret%@host",
        "smb://a:s3cret@host/",
        "sftp://:s3cret@host/",
        "ftp://a:s3cret@host:99999"
      })
  void aWrongUrlIsRefusedWithoutItsPassword(String given) {
    assertThatThrownBy(() -> RemoteUrl.parse(given))
        .isInstanceOf(SetupException.class)
        .hasNoCause()
        .hasMessageNotContaining("s3cret");
  }
}
