package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.hashdrop.content.Digests;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChecksumTest extends OnSharedService {
  private static final byte[] CONTENT = Bytes.fresh(1000);
  private static final byte[] OTHER = Bytes.fresh(1000);

  private static byte[] sum(String algorithm, byte[] bytes) {
    if (!algorithm.startsWith("CRC")) {
      return Digests.of(algorithm).digest(bytes);
    }
    Checksum crc = algorithm.equals("CRC32") ? new CRC32() : new CRC32C();
    crc.update(bytes);
    return ByteBuffer.allocate(4).putInt((int) crc.getValue()).array();
  }

  private static String value(String pattern, String algorithm, byte[] bytes) {
    byte[] sum = sum(algorithm, bytes);
    return pattern
        .replace("B64", Base64.getEncoder().encodeToString(sum))
        .replace("HEX", HexFormat.of().formatHex(sum));
  }

  @ParameterizedTest
  @CsvSource({
    "Content-MD5, B64, MD5",
    "Content-MD5, HEX, MD5",
    "Content-Digest, sha-256=:B64:, SHA-256",
    "Content-Digest, 'unknown=:AA==:, sha-512=:B64:', SHA-512",
    "Repr-Digest, sha-512=:B64:, SHA-512",
    "Digest, SHA-256=B64, SHA-256",
    "Digest, SHA=B64, SHA-1",
    "x-amz-checksum-crc32, B64, CRC32",
    "x-amz-content-sha256, HEX, SHA-256",
    "x-goog-hash, crc32c=B64, CRC32C",
    "X-Checksum-Sha1, HEX, SHA-1",
    "OC-Checksum, MD5:HEX, MD5"
  })
  void isCheckedOnABodyAFormAndAPart(String header, String pattern, String algorithm) {
    Function<byte[], List<Answer>> sendDeclaring =
        declared -> {
          String value = value(pattern, algorithm, declared);
          Form withHeader =
              new Form()
                  .part(
                      "Content-Disposition: form-data; name=f; filename=f\r\n"
                          + header
                          + ": "
                          + value,
                      CONTENT);
          return List.of(
              http.put("/uploads", CONTENT, header, value),
              http.send(
                  "POST",
                  "/uploads",
                  new Form().file("f", "f", CONTENT).bytes(),
                  "Content-Type",
                  Form.TYPE,
                  header,
                  value),
              http.post("/uploads", withHeader));
        };

    sendDeclaring
        .apply(OTHER)
        .forEach(answer -> assertThat(answer.problem(422, "digest-mismatch")).contains(header));
    assertThat(store.keys()).isEmpty();

    sendDeclaring
        .apply(CONTENT)
        .forEach(answer -> assertStored(answer.is(200).json(), CONTENT, ""));
  }

  @Test
  void isCheckedEvenIfTheDeclaredDigestIsStored() {
    seed(CONTENT, "");

    http.put(
            "/uploads",
            CONTENT,
            "Repr-Digest",
            Bytes.reprDigest(CONTENT),
            "Content-MD5",
            value("B64", "MD5", OTHER))
        .problem(422, "digest-mismatch");
    assertThat(
            http.put("/uploads", CONTENT, "Content-MD5", "nonsense").problem(400, "bad-parameter"))
        .contains("Content-MD5");
  }

  @Test
  void isCheckedInATrailer() throws IOException {
    for (byte[] declared : List.of(OTHER, CONTENT)) {
      try (Wire wire = service.wire()) {
        wire.request("PUT", "/uploads", "Transfer-Encoding: chunked", "Trailer: Content-Digest")
            .write(Bytes.utf8("3e8\r\n"))
            .write(CONTENT)
            .write(
                Bytes.utf8("\r\n0\r\nContent-Digest: " + Bytes.reprDigest(declared) + "\r\n\r\n"));

        boolean right = Arrays.equals(declared, CONTENT);
        wire.answer().is(right ? 200 : 422);
        assertThat(store.keys()).hasSize(right ? 1 : 0);
      }
    }
  }

  @Test
  void isCheckedOnATusPatchAndOnItsWholeFile() {
    Tus tus = new Tus(http);
    String upload = tus.create(1000, "Repr-Digest", Bytes.reprDigest(CONTENT));
    String wrong = tus.create(1000, "Repr-Digest", Bytes.reprDigest(OTHER));

    tus.patch(upload, CONTENT, 0, 1000, "Content-MD5", value("B64", "MD5", OTHER))
        .problem(460, "checksum-mismatch");
    tus.patch(wrong, CONTENT, 0, 1000).problem(422, "digest-mismatch");
    tus.head(wrong).is(422);
    assertThat(store.keys()).allMatch(key -> key.startsWith("tmp/"));
    tus.patch(upload, CONTENT, 0, 1000, "Content-MD5", value("B64", "MD5", CONTENT)).is(204);

    assertStored(tus.get(upload).json(), CONTENT, "");
    Stream.of(upload, wrong).forEach(each -> tus.delete(each).is(204));
  }
}
