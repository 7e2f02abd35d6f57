package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Tus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Uppy's relativePath, by tus and by form. */
class RelativePathTest extends OnInboxService {
  private final byte[] file = Bytes.fresh(100);
  private final Http sender = service.http().as(Grants.of("upload", "prefix", "u/"));

  private static String metadata(String path) {
    return String.join(",", Tus.pair("relativePath", path), Tus.pair("name", "a.txt"));
  }

  @ParameterizedTest
  @CsvSource({
    "day1/a.txt,u/day1/a.txt",
    "/trip/day 2/a.txt,u/trip/day 2/a.txt",
    "day1/name before an edit.txt,u/day1/a.txt",
    "./a.txt,u/a.txt",
    "null,u/a.txt",
    "undefined,u/a.txt",
    "'',u/a.txt"
  })
  void givesTheFileItsFolder(String path, String name) {
    Tus tus = new Tus(sender);
    tus.resume(tus.create(100, "Upload-Metadata", metadata(path)), file);
    sender
        .post("/uploads", new Form().field("relativePath", path).file("file", "a.txt", file))
        .is(200);
    sender
        .post("/upload", new Form().file("file", "a.txt", file).field("relativePath", path))
        .is(200);

    assertHolds(name, file);
    assertThat(store.keys("names/" + name + "/@")).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"../a.txt", "day1/../../a.txt", "..\\v/a.txt"})
  void cannotLeaveThePrefix(String path) {
    new Tus(sender)
        .post("Upload-Length", "100", "Upload-Metadata", metadata(path))
        .problem(400, "bad-name");
    sender
        .post("/uploads", new Form().field("relativePath", path).file("file", "a.txt", file))
        .problem(400, "bad-name");

    assertNothingIsStored();
  }

  @Test
  void namesAFileOnlyWhereANameIsRecorded() {
    Form form = new Form().field("relativePath", "day1/a.txt").file("file", "a.txt", file);

    assertThat(root.post("/uploads", form).is(200).json().has("name")).isFalse();
    assertThat(root.post("/upload", form).is(200).get("name")).isEqualTo("day1/a.txt");
  }
}
