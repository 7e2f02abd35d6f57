package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Background.soon;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code GET /download?prefix=}. ZipLimitsTest has the sizes that need Zip64. */
class FolderZipTest extends OnInboxService {
  @TempDir Path folder;

  private static byte[] put(String name, int size) {
    byte[] file = Bytes.fresh(size);
    root.put("/files/" + Http.encode(name), file).is(200);
    return file;
  }

  /**
   * The entries' hashes by name, as a reader of the stream and one of the directory both see them.
   */
  private Map<String, String> entries(Answer answer) throws IOException {
    Map<String, String> streamed = new HashMap<>();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(answer.is(200).body()))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        assertThat(streamed.put(entry.getName(), Bytes.sha256(zip.readAllBytes()))).isNull();
      }
    }
    try (ZipFile zip = new ZipFile(Files.write(folder.resolve("a.zip"), answer.body()).toFile())) {
      assertThat(zip.size()).isEqualTo(streamed.size());
      for (ZipEntry entry : Collections.list(zip.entries())) {
        assertThat(Bytes.sha256(zip.getInputStream(entry)))
            .isEqualTo(streamed.get(entry.getName()));
      }
    }
    return streamed;
  }

  @Test
  void holdsTheNewestVersionOfEachNameUnderThePrefix() throws IOException {
    put("trip/a.txt", 10);
    put("trips/other.txt", 10);
    Map<String, String> expected = new HashMap<>();
    for (int size : List.of(0, 1, 65_534, 65_535, 65_536, 131_070, 6 * Bytes.MIB)) {
      expected.put("día 1/写真 " + size, Bytes.sha256(put("trip/día 1/写真 " + size, size)));
    }
    expected.put("a.txt", Bytes.sha256(put("trip/a.txt", 10)));

    Answer answer = root.get("/download?prefix=trip/");

    assertThat(entries(answer)).isEqualTo(expected);
    assertThat(answer.header("Content-Type")).isEqualTo("application/zip");
    assertThat(answer.header("Content-Disposition"))
        .startsWith("attachment; filename=\"trip.zip\"");
    assertThat(entries(root.get("/download?prefix=trip")))
        .containsKeys("trip/a.txt", "trips/other.txt");
  }

  @Test
  void noEntryLeavesItsFolderOrHidesAnother() throws IOException {
    List<String> names =
        List.of(
            "a\\b",
            "a_b",
            "C:/x",
            "c:y",
            ".. /x",
            ".../x",
            "a\nb",
            "both",
            "both/1",
            "also",
            "also/z",
            "at 12:30.txt");
    Set<String> hashes = new HashSet<>();
    names.forEach(name -> hashes.add(Bytes.sha256(put("t/" + name, 10))));
    // An earlier release took such a name.
    String version = store.keys("names/t/a_b/").get(0);
    store.put(version.replace("a_b", "..%5C..%5Cup"), store.bytes(version));

    Map<String, String> entries = entries(root.get("/download?prefix=t/"));

    assertThat(entries)
        .hasSize(names.size() + 1)
        .containsKeys("a_b", "both/1", "also/z", "at 12:30.txt");
    assertThat(entries.values()).containsAll(hashes);
    assertThat(entries.keySet())
        .doesNotContain("both", "also")
        .noneMatch(name -> name.matches("(?s)/.*|\\w:.*|.*[\\\\\\n].*|(.*/)?[. ]+(/.*)?"));
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1_000_000})
  void aDamagedFileBreaksTheDownloadOff(int size) throws IOException {
    put("t/a.bin", 200_000);
    byte[] file = put("t/b.bin", size);
    store.put(Bytes.sha256(file) + ".bin", Bytes.withFlippedBit(file, 7));

    try (InputStream body = root.stream("/download?prefix=t/").body()) {
      assertThatThrownBy(body::readAllBytes).isInstanceOf(IOException.class);
    }
  }

  @Test
  void eachCallerGetsOnlyWhatItMayRead() throws IOException {
    put("partners/acme/in/a.txt", 10);
    put("partners/acme/b.txt", 10);
    put("partners/secret.txt", 10);
    Http link = service.http().as(Grants.of("download", "prefix", "partners/acme/in/"));

    assertThat(entries(service.http().as("reader").get("/download?prefix=partners/"))).hasSize(3);
    assertThat(entries(service.http().as("acme").get("/download?prefix=partners/")))
        .containsOnlyKeys("acme/in/a.txt", "acme/b.txt");
    assertThat(entries(link.get("/download?prefix=partners/acme/in/"))).containsOnlyKeys("a.txt");
    assertThat(link.get("/files?prefix=partners/acme/in/").is(200).lines()).hasSize(1);

    List<String> refused =
        List.of(
            "bolt",
            Grants.of("upload", "prefix", "partners/"),
            Grants.of("download", "prefix", "partners/acme/in/"),
            Grants.of("download", "name", "partners/acme/b.txt"));
    for (String token : refused) {
      service.http().as(token).get("/download?prefix=partners/acme/").is(403);
    }
    link.get("/files?prefix=partners/acme/").is(403);
    link.get("/files").is(403);
    link.get("/download?prefix=partners/acme/in/&fileName=partners/secret.txt&offset=0&chunkSize=9")
        .is(403);
    service.http().get("/download?prefix=partners/").is(401);
    root.get("/download?prefix=nothing/").problem(404, "not-found");
  }

  @Test
  void aLongListOfEntriesWaitsInTheBucketAndIsRemoved() throws IOException {
    String name = ("x".repeat(200) + "/").repeat(4) + "a";
    byte[] file = put("t/0/" + name, 10);
    String version = store.keys("names/").get(0);
    for (int i = 1; i < 400; i++) {
      store.put(version.replace("t/0/", "t/" + i + "/"), store.bytes(version));
    }

    assertThat(entries(root.get("/download?prefix=t/")))
        .hasSize(400)
        .containsEntry("399/" + name, Bytes.sha256(file));

    assertThat(store.writes()).filteredOn(write -> write.key().contains("/zip-")).hasSize(2);
    soon().until(() -> store.keys("tmp/").isEmpty());
  }
}
