package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdInputStream;
import com.github.luben.zstd.ZstdOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CompressionTest {
  private final StrictS3 store = StrictS3.start();
  private final TestService service =
      TestService.start(
          Settings.on(store)
              .with("upload.http.compression", true)
              .with("upload.max-size", "100MB"));
  private final Http http = service.http();

  @AfterAll
  void stop() {
    service.close();
    store.close();
  }

  @BeforeEach
  void empty() {
    store.reset();
  }

  private static byte[] text(int size) {
    return Arrays.copyOf(Bytes.utf8(HexFormat.of().formatHex(Bytes.fresh(size / 2 + 1))), size);
  }

  private static byte[] compress(String coding, byte[]... members) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte[] member : members) {
      try (OutputStream encoder =
          coding.equals("gzip")
              ? new GZIPOutputStream(out)
              : new ZstdOutputStream(out).setChecksum(true)) {
        encoder.write(member);
      }
    }
    return out.toByteArray();
  }

  private static byte[] decode(Answer answer) throws IOException {
    InputStream body = new ByteArrayInputStream(answer.body());
    try (InputStream decoder =
        answer.header("Content-Encoding").equals("gzip")
            ? new GZIPInputStream(body)
            : new ZstdInputStream(body)) {
      return decoder.readAllBytes();
    }
  }

  private Answer put(String coding, byte[] body) {
    return http.put("/files/a.txt", body, "Content-Encoding", coding);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd"})
  void theDecodedBytesAreStoredAndEitherDigestCounts(String coding) throws IOException {
    for (int size : new int[] {0, 2, 2 * Bytes.PART + 2}) {
      byte[] file = text(size);
      byte[] body =
          compress(coding, Arrays.copyOf(file, size / 2), Arrays.copyOfRange(file, size / 2, size));
      for (byte[] digested : List.of(file, body)) {
        Answer receipt =
            http.put(
                    "/files/a.txt",
                    body,
                    "Content-Encoding",
                    coding,
                    "Repr-Digest",
                    Bytes.reprDigest(digested))
                .is(200);
        assertThat(store.bytes(receipt.get("key"))).isEqualTo(file);
        assertThat(receipt.get("contentType")).isEqualTo("text/plain");
      }
      http.put(
              "/uploads",
              body,
              "Content-Encoding",
              coding,
              "Repr-Digest",
              Bytes.reprDigest(Bytes.fresh(9)))
          .problem(422, "digest-mismatch");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd"})
  void aCutOrDamagedStreamStoresNothing(String coding) throws IOException {
    byte[] small = compress(coding, text(40));
    for (int length = 0; length < small.length; length++) {
      put(coding, Arrays.copyOf(small, length)).problem(400, "bad-request");
    }
    byte[] two = compress(coding, text(40), text(40));
    for (int cut = 1; cut < 30; cut++) {
      put(coding, Arrays.copyOf(two, two.length - cut)).problem(400, "bad-request");
    }
    byte[] large = compress(coding, text(2 * Bytes.PART));
    for (byte[] body :
        List.of(
            Arrays.copyOf(large, large.length - 1),
            Bytes.withFlippedBit(large, large.length - 99),
            Arrays.copyOf(small, small.length + 1),
            Arrays.copyOf(small, small.length + 99),
            text(99))) {
      assertThat(put(coding, body).problem(400, "bad-request")).contains(coding);
    }
    assertThat(store.keys()).isEmpty();
    assertThat(store.openUploads()).isEmpty();
    service.awaitRest();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd"})
  void limitsApplyToTheDecodedBytes(String coding) throws IOException {
    assertThat(put(coding, compress(coding, new byte[65 * Bytes.MIB])).problem(413, "too-large"))
        .contains("UPLOAD_HTTP_MAX_EXPANSION");
    assertThat(
            put(coding, compress(coding, Bytes.fresh(Bytes.MIB), new byte[100 * Bytes.MIB]))
                .problem(413, "too-large"))
        .contains("UPLOAD_MAX_SIZE");
    assertThat(store.keys()).isEmpty();
    assertThat(put(coding, compress(coding, new byte[6 * Bytes.MIB])).is(200).get("sha256"))
        .isEqualTo(Bytes.sha256(new byte[6 * Bytes.MIB]));
  }

  @Test
  void whatCannotBeUndoneIsRefused() throws IOException {
    for (String coding : List.of("br", "deflate", "snappy", "gzip, gzip")) {
      put(coding, compress("gzip", text(9))).problem(415, "type-not-allowed");
    }
    ByteArrayOutputStream wide = new ByteArrayOutputStream();
    try (OutputStream encoder = new ZstdOutputStream(wide).setLong(27)) {
      encoder.write(text(Bytes.MIB));
    }
    assertThat(put("zstd", wide.toByteArray()).problem(400, "bad-request")).contains("8 MiB");
    assertThat(store.keys()).isEmpty();
    assertThat(store.bytes(put("UTF-8", Bytes.utf8("abc")).is(200).get("key")))
        .asString()
        .isEqualTo("abc");
  }

  @ParameterizedTest
  @CsvSource({"gzip,gzip", "'gzip, deflate, br, zstd',zstd", "'zstd;q=0.5, gzip',gzip", "*,gzip"})
  void aWholeTextIsCompressedWithATagOfItsOwn(String accepted, String coding) throws IOException {
    byte[] file = text(300_000);
    http.put("/files/a.txt", file).is(200);
    Answer answer = http.get("/files/a.txt", "Accept-Encoding", accepted).is(200);
    assertThat(answer.header("Content-Encoding")).isEqualTo(coding);
    assertThat(decode(answer)).isEqualTo(file);
    assertThat(answer.body().length).isLessThan(200_000);
    assertThat(answer.header("Vary")).contains("Accept-Encoding");
    assertThat(answer.header("Repr-Digest")).isNull();
    String tag = answer.header("ETag");
    assertThat(tag).isEqualTo("\"" + Bytes.sha256(file) + "-" + coding + "\"");
    assertThat(
            http.get("/files/a.txt", "Accept-Encoding", accepted, "If-None-Match", tag)
                .is(304)
                .header("ETag"))
        .isEqualTo(tag);
    assertThat(http.get("/files/a.txt", "If-None-Match", tag).is(200).body()).isEqualTo(file);
    assertThat(
            http.get("/files/a.txt", "Accept-Encoding", accepted, "Range", "bytes=5-9")
                .is(206)
                .body())
        .isEqualTo(Arrays.copyOfRange(file, 5, 10));
    assertThat(http.get("/files/a.txt", "Range", "bytes=5-9", "If-Range", tag).is(200).body())
        .isEqualTo(file);
    http.put("/files/a.txt", text(9), "If-Match", tag).is(200);
  }

  @ParameterizedTest
  @CsvSource({"a.png,9000,gzip", "a.txt,900,gzip", "a.txt,9000,br", "a.txt,9000,gzip;q=0"})
  void otherDownloadsAreSentAsTheyAre(String name, int size, String accepted) {
    byte[] file = text(size);
    Answer answer =
        http.get(http.put("/uploads/" + name, file).get("url"), "Accept-Encoding", accepted);
    assertThat(answer.header("Content-Encoding")).isNull();
    assertThat(answer.body()).isEqualTo(file);
  }

  @ParameterizedTest
  @CsvSource({"gzip,2000", "gzip,3000000", "zstd,2000", "zstd,3000000"})
  void aDamagedObjectBreaksItsCompressedDownload(String coding, int size) {
    byte[] file = text(size);
    String key = Bytes.sha256(file) + ".txt";
    store.put(key, Bytes.withFlippedBit(file, 7), "text/plain");
    assertThatThrownBy(() -> http.get("/uploads/" + key, "Accept-Encoding", coding))
        .isInstanceOf(UncheckedIOException.class);
    assertThat(store.keys("suspect/")).hasSize(1);
  }

  @Test
  void theTagOfACompressedDownloadDoesNotVouchForPlainBytes() {
    byte[] file = text(9000);
    http.put("/files/a.txt", file).is(200);
    String tag = http.get("/files/a.txt", "Accept-Encoding", "gzip").header("ETag");

    http.get("/files/a.txt", "If-Match", tag, "Range", "bytes=9-").is(412);
    http.get("/download?fileName=a.txt&offset=9&chunkSize=9", "If-Match", tag).is(412);
    http.get("/files/a.txt", "If-Match", tag, "Accept-Encoding", "gzip").is(200);
  }

  @Test
  void aRefusedCodingIsAnsweredWithThoseThatAreAccepted() {
    assertThat(put("br", text(9)).is(415).header("Accept-Encoding")).isEqualTo("gzip, zstd");
    assertThat(
            http.send(
                    "POST",
                    "/uploads",
                    text(9),
                    "Content-Type",
                    Form.TYPE,
                    "Content-Encoding",
                    "gzip")
                .is(415)
                .header("Accept-Encoding"))
        .isEqualTo("identity");
  }
}
