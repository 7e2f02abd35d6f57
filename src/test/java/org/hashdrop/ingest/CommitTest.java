package org.hashdrop.ingest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is stored when content is already there, damaged or not, and how text is labelled. */
class CommitTest extends OnSharedService {
  @ParameterizedTest
  @ValueSource(ints = {1000, PART + 1000})
  void theFirstTypeStandsAgainstASlowUploadWithADigest(int size) throws IOException {
    byte[] content = Bytes.fresh(size);
    try (Wire slow = service.wire()) {
      slow.request(
              "PUT",
              "/uploads",
              "Content-Length: " + size,
              "Content-Type: application/xhtml+xml",
              "Expect: 100-continue",
              "Repr-Digest: " + Bytes.reprDigest(content))
          .answer()
          .is(100);
      http.put("/uploads", content, "Content-Type", "image/png").is(200);

      Answer receipt = slow.write(content).answer().is(200);

      assertThat(List.of(receipt.get("contentType"), receipt.get("duplicate")))
          .containsExactly("image/png", "true");
      assertThat(store.object(receipt.get("key")).contentType()).isEqualTo("image/png");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, PART + 1000})
  void anObjectThatWasCutShortIsHealedByABodyOfUnknownLength(int size) {
    byte[] content = Bytes.fresh(size);
    store.put(Bytes.sha256(content), Arrays.copyOf(content, size - 1));

    assertThat(
            http.put("/files/a", new byte[0], "Repr-Digest", Bytes.reprDigest(content))
                .problem(422, "digest-mismatch"))
        .contains("no intact content");
    Answer receipt =
        http.putChunked(
            "/uploads",
            new ByteArrayInputStream(content),
            "Repr-Digest",
            Bytes.reprDigest(content));

    assertStored(receipt.is(200).json(), content, "");
    assertStored(
        http.putChunked(
                "/files/a", InputStream.nullInputStream(), "Repr-Digest", Bytes.reprDigest(content))
            .is(200)
            .json(),
        content,
        "");
  }

  @ParameterizedTest
  @CsvSource({"1000, false", "1000, true", "6000000, false", "6000000, true"})
  void anObjectThatTheStoreCannotReadIsHealed(int size, boolean withDigest) {
    byte[] content = Bytes.fresh(size);
    String key = http.put("/uploads", content, "Content-Type", "image/png").is(200).get("key");
    store.makeUnreadable(key);

    Answer receipt =
        withDigest
            ? http.put("/uploads", content, "Repr-Digest", Bytes.reprDigest(content))
            : http.put("/uploads", content);

    assertThat(List.of(receipt.is(200).get("contentType"), receipt.get("duplicate")))
        .containsExactly("image/png", "false");
    assertThat(store.serves(key, content)).isTrue();
  }

  @Test
  void aSmallObjectWithAFlippedBitIsHealedUnasked() {
    byte[] content = Bytes.fresh(1000);
    store.put(Bytes.sha256(content), Bytes.withFlippedBit(content, 500));

    assertStored(http.put("/uploads", content).is(200).json(), content, "");
  }

  @Test
  void aTusUploadWhoseContentWasDeletedDoesNotLookFinished() {
    byte[] content = Bytes.fresh(10);
    Tus tus = new Tus(http);
    String upload = tus.create(10);
    assertThat(tus.patch(upload, content, 5, 10).is(409).header("Upload-Offset")).isEqualTo("0");
    tus.patch(upload, content, 0, 10).is(204);

    store.remove(Bytes.sha256(content));

    assertThat(tus.head(upload).is(410).header("Upload-Offset")).isNull();
    assertThat(tus.get(upload).problem(410, "gone")).contains("Create a new upload");
    tus.delete(upload).is(204);
  }

  static Stream<Arguments> texts() {
    byte[] long8 = Bytes.utf8("a" + "é".repeat(20_000));
    return Stream.of(
        arguments("notes.txt", Bytes.utf8("café"), "text/plain;charset=utf-8"),
        arguments("cut.csv", long8, "text/csv;charset=utf-8"),
        arguments("ascii.txt", Bytes.utf8("cafe"), "text/plain"),
        arguments("latin.txt", "café".getBytes(ISO_8859_1), "text/plain"),
        arguments("wide.txt", "café".getBytes(StandardCharsets.UTF_16), "text/plain"),
        arguments("a.bin", Bytes.utf8("café"), "application/octet-stream"));
  }

  @ParameterizedTest
  @MethodSource("texts")
  void textIsLabelledUtf8ByEveryWayInIfItIs(String filename, byte[] text, String type) {
    Tus tus = new Tus(http);
    List<Supplier<Answer>> ways =
        List.of(
            () -> http.put("/uploads/" + filename, text),
            () -> http.put("/uploads/" + filename, text, "Repr-Digest", Bytes.reprDigest(text)),
            () -> http.post("/uploads", new Form().file("f", filename, text)),
            () ->
                http.post(
                    "/upload",
                    new Form()
                        .file("chunk", "blob", text)
                        .field("fileName", filename)
                        .field("chunkNumber", 0)
                        .field("totalChunks", 1)),
            () -> {
              String upload =
                  tus.create(text.length, "Upload-Metadata", Tus.pair("filename", filename));
              tus.patch(upload, text, 0, text.length).is(204);
              return tus.get(upload);
            });

    for (Supplier<Answer> way : ways) {
      assertThat(http.get(way.get().is(200).get("url")).header("Content-Type")).isEqualTo(type);
      store.reset();
    }
  }
}
