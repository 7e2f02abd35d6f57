package org.hashdrop.resumable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.PART;

import io.tus.java.client.TusClient;
import io.tus.java.client.TusURLMemoryStore;
import io.tus.java.client.TusUpload;
import io.tus.java.client.TusUploader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** tus 1.0.0 and its extensions, as a client sees them. */
class TusProtocolTest extends TwoNodes {
  private final byte[] file = Bytes.fresh(1000);

  @Test
  void optionsNeedsNoTokenAndIgnoresTheVersion() {
    Answer options =
        first.http().send("OPTIONS", "/tus", new byte[0], "Tus-Resumable", "9").is(204);
    assertThat(options.header("Tus-Version")).isEqualTo("1.0.0");
    assertThat(options.header("Tus-Max-Size")).isEqualTo(Integer.toString(100 * MIB));
    assertThat(options.header("Tus-Checksum-Algorithm")).isEqualTo("sha1,sha256,sha512,md5");
    assertThat(options.header("Tus-Extension").split(",", -1))
        .containsExactlyInAnyOrder(
            "creation",
            "creation-with-upload",
            "creation-defer-length",
            "expiration",
            "checksum",
            "termination",
            "concatenation");
  }

  @Test
  void anotherVersionIsNotProcessed() {
    Answer refusal = a.post("Upload-Length", "5", "Tus-Resumable", "0.2.2");
    refusal.problem(412, "tus-version");
    assertThat(refusal.header("Tus-Version")).isEqualTo("1.0.0");
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void headDescribesTheUploadOnAnyNode() {
    String metadata = Tus.pair("filename", "a.txt") + ",is_confidential";
    Answer head = b.head(a.create(1000, "Upload-Metadata", metadata)).is(200);
    assertThat(
            Stream.of(
                    "Upload-Offset",
                    "Upload-Length",
                    "Upload-Metadata",
                    "Cache-Control",
                    "Tus-Resumable",
                    "Upload-Defer-Length")
                .map(head::header))
        .containsExactly("0", "1000", metadata, "no-store", "1.0.0", null);
    assertThat(b.head("/tus/" + "0".repeat(32)).is(404).header("Upload-Offset")).isNull();
    b.patch("/tus/nonsense", file, 0, 1).problem(404, "not-found");
  }

  @ParameterizedTest
  @CsvSource({"filename,filetype", "name,type"})
  void metadataGivesNameAndType(String nameKey, String typeKey) {
    String upload =
        a.create(
            1000,
            "Upload-Metadata",
            Tus.pair(nameKey, "dir/Отчёт.DAT") + "," + Tus.pair(typeKey, "image/png"));
    assertFinished(b.resume(upload, file), file);
    Answer receipt = a.get(upload).is(200);
    assertThat(receipt.get("filename")).isEqualTo("Отчёт.DAT");
    assertThat(store.object(Bytes.sha256(file) + ".dat").contentType()).isEqualTo("image/png");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Upload-Length|-1",
        "Upload-Length|ten",
        "Upload-Length|99999999999999999999",
        "Upload-Defer-Length|1",
        "Upload-Defer-Length|2",
        "Upload-Metadata|filename !!",
        "Upload-Metadata|a,a",
        "Upload-Concat|whole",
        "Upload-Concat|final;"
      })
  void aBadHeaderIsNamed(String header, String value) {
    assertThat(a.post("Upload-Length", "5", header, value).problem(400, "bad-parameter"))
        .contains(header);
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void sizeAndMetadataHaveLimits() {
    a.create(100 * MIB);
    a.post("Upload-Length", Integer.toString(100 * MIB + 1)).problem(413, "too-large");
    String longest = "key " + "A".repeat(8192 - 4);
    assertThat(b.head(a.create(1, "Upload-Metadata", longest)).header("Upload-Metadata"))
        .isEqualTo(longest);
    a.post("Upload-Length", "1", "Upload-Metadata", "k" + longest).problem(400, "bad-parameter");
  }

  @Test
  void aRefusedPatchChangesNothing() {
    String upload = a.create(999);
    a.patch(upload, file, 0, 100).is(204);
    b.patch(upload, file, 99, 200).problem(409, "offset-conflict");
    b.patch(upload, file, 101, 200).problem(409, "offset-conflict");
    b.patch(upload, file, 100, 200, "Content-Type", "text/plain").is(415);
    b.patch(upload, file, 100, 1000).problem(413, "too-large");
    b.http().as(b.token()).get(upload).problem(409, "offset-conflict");
    assertThat(a.offset(upload)).isEqualTo(100);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void aChunkedBodyPastTheLengthIsRefused(int length) throws IOException {
    try (Wire wire = a.open(a.create(length), 0, "Transfer-Encoding: chunked")) {
      wire.write(Bytes.utf8("3\r\nabc\r\n0\r\n\r\n")).answer().problem(413, "too-large");
    }
  }

  @Test
  void anEmptyFileIsFinishedAtCreation() {
    assertFinished(a.post("Upload-Length", "0").is(201), new byte[0]);
  }

  @Test
  void creationMayBringSomeOrAllBytesButNoMore() {
    a.send("POST", "/tus", file, "Upload-Length", "0", "Content-Type", Tus.BYTES)
        .problem(413, "too-large");
    assertThat(store.keys()).isEmpty();
    Answer some =
        a.send(
                "POST",
                "/tus",
                Arrays.copyOf(file, 400),
                "Upload-Length",
                "1000",
                "Content-Type",
                Tus.BYTES)
            .is(201);
    assertThat(some.header("Upload-Offset")).isEqualTo("400");
    assertFinished(b.resume(some.header("Location"), file), file);
    assertFinished(
        a.send("POST", "/tus", file, "Upload-Length", "1000", "Content-Type", Tus.BYTES).is(201),
        file);
  }

  @ParameterizedTest
  @CsvSource({"0,0", "700,700", "300,700", "5242880,5242880", "5242881,5242881", "100,5242981"})
  void theLengthMayComeLast(int sentBefore, int length) {
    byte[] whole = Bytes.fresh(length);
    String upload = a.post("Upload-Defer-Length", "1").is(201).header("Location");
    a.patch(upload, whole, 0, sentBefore).is(204);
    assertThat(b.head(upload).header("Upload-Defer-Length")).isEqualTo("1");
    assertFinished(
        b.patch(upload, whole, sentBefore, length, "Upload-Length", Integer.toString(length)),
        whole);
    assertThat(a.head(upload).header("Upload-Length")).isEqualTo(Integer.toString(length));
    assertThat(store.openUploads()).isEmpty();
  }

  @Test
  void aDeferredLengthIsSetOnceAndOnlyByAGoodRequest() throws Exception {
    String upload = a.post("Upload-Defer-Length", "1").header("Location");
    a.patch(upload, file, 0, 10, "Upload-Length", "10", "Upload-Checksum", checksum("sha1", file))
        .is(460);
    a.patch(upload, file, 0, 10, "Upload-Length", "9").problem(400, "bad-parameter");
    a.patch(upload, file, 0, 10, "Upload-Length", "1000").is(204);
    b.patch(upload, file, 10, 20, "Upload-Length", "20").problem(400, "bad-parameter");
    assertFinished(b.resume(upload, file), file);
  }

  @Test
  void expiryFollowsTheLastActivity() {
    Answer created = a.post("Upload-Length", "1000");
    String upload = created.header("Location");
    assertThat(hoursLeft(created)).isEqualTo(24);
    store.age(Duration.ofHours(10));
    assertThat(hoursLeft(b.head(upload))).isEqualTo(14);
    assertThat(hoursLeft(b.patch(upload, file, 0, 10))).isEqualTo(24);
  }

  private static long hoursLeft(Answer answer) {
    return Duration.between(
            Instant.now(),
            ZonedDateTime.parse(
                answer.header("Upload-Expires"), DateTimeFormatter.RFC_1123_DATE_TIME))
        .plusMinutes(30)
        .toHours();
  }

  @ParameterizedTest
  @CsvSource({"sha1,1000", "sha256,1000", "sha512,1000", "md5,1000", "sha1,6000000"})
  void aPatchThatFailsItsChecksumIsDiscarded(String algorithm, int size) throws Exception {
    byte[] whole = Bytes.fresh(size);
    String upload = a.create(size);
    a.patch(upload, whole, 0, 10).is(204);
    String checksum = checksum(algorithm, Arrays.copyOfRange(whole, 10, size));
    a.patch(upload, Bytes.fresh(size), 10, size, "Upload-Checksum", checksum)
        .problem(460, "checksum-mismatch");
    a.patch(upload, whole, 10, size, "Upload-Checksum", "crc64 AAAA").problem(400, "bad-parameter");
    assertThat(b.offset(upload)).isEqualTo(10);
    assertFinished(a.patch(upload, whole, 10, size, "Upload-Checksum", checksum), whole);
  }

  private static String checksum(String algorithm, byte[] bytes) throws NoSuchAlgorithmException {
    return algorithm
        + " "
        + Base64.getEncoder()
            .encodeToString(
                MessageDigest.getInstance(algorithm.replace("sha", "SHA-")).digest(bytes));
  }

  @Test
  void terminationFreesEverythingButStoredContent() {
    String unfinished = a.create(2 * PART);
    a.patch(unfinished, Bytes.fresh(PART + 9), 0, PART + 9).is(204);
    String finished = a.create(1000);
    a.resume(finished, file);
    for (String upload : List.of(unfinished, finished)) {
      b.delete(upload).is(204);
      a.head(upload).is(404);
    }
    assertThat(store.keys()).containsExactly(Bytes.sha256(file));
    assertThat(store.openUploads()).isEmpty();
  }

  @Test
  void partialsAreJoinedInTheOrderListed() {
    byte[] whole = Bytes.fresh(PART + 500);
    List<String> partials =
        Stream.of(Arrays.copyOf(whole, 7), new byte[0], Arrays.copyOfRange(whole, 7, whole.length))
            .map(piece -> Background.start(() -> partial(piece)))
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .toList();
    assertThat(contentKeys()).isEmpty();
    assertThat(a.head(partials.get(0)).header("Upload-Concat")).isEqualTo("partial");

    String concat =
        "final;"
            + first.http().uri(partials.get(0))
            + " "
            + partials.get(1)
            + " "
            + partials.get(2);
    Answer joined =
        b.post("Upload-Concat", concat, "Upload-Metadata", Tus.pair("filename", "all.bin")).is(201);
    assertFinished(joined, whole);
    Answer head = a.head(joined.header("Location"));
    assertFinished(head, whole);
    assertThat(head.header("Upload-Concat")).isEqualTo(concat);
    assertThat(contentKeys()).containsExactly(Bytes.sha256(whole) + ".bin");
    a.patch(joined.header("Location"), whole, 0, 1).problem(403, "forbidden");
    assertFinished(a.post("Upload-Concat", "final;" + partials.get(0)), Arrays.copyOf(whole, 7));
  }

  private static String partial(byte[] piece) {
    String upload =
        a.create(
            piece.length,
            "Upload-Concat",
            "partial",
            "Upload-Metadata",
            Tus.pair("filename", "piece.txt"));
    b.resume(upload, piece);
    return upload;
  }

  @Test
  void onlyFinishedPartialsCanBeJoined() {
    for (String upload : List.of(a.create(5, "Upload-Concat", "partial"), a.create(0))) {
      assertThat(a.post("Upload-Concat", "final;" + upload).problem(400, "bad-parameter"))
          .contains("not a finished partial");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"POST", "PUT"})
  void theMethodCanBeOverridden(String actual) {
    String upload = a.create(1000);
    assertFinished(
        b.send(
            actual,
            upload,
            file,
            "X-HTTP-Method-Override",
            "PATCH",
            "Content-Type",
            Tus.BYTES,
            "Upload-Offset",
            "0"),
        file);
    b.send(actual, upload, new byte[0]).is(405);
    b.send(actual, upload, new byte[0], "X-HTTP-Method-Override", "DELETE").is(204);
    a.head(upload).is(404);
  }

  @Test
  void anUploadBelongsToWhoeverBeganIt() {
    String upload = partial(file);
    Tus other = new Tus(second.http(), OTHER_TOKEN);
    other.head(upload).is(403);
    other.get(upload).is(403);
    other.patch(upload, file, 0, 1).is(403);
    other.delete(upload).is(403);
    other.post("Upload-Concat", "final;" + upload).is(403);
    assertThat(new Tus(first.http()).head(upload).is(401).header("Tus-Resumable"))
        .isEqualTo("1.0.0");
    new Tus(second.http(), ADMIN_TOKEN).delete(upload).is(204);
  }

  @Test
  void locationWorksBehindAProxy() {
    String[] proxy = {
      "X-Forwarded-Proto",
      "https",
      "X-Forwarded-Host",
      "files.example",
      "X-Forwarded-Prefix",
      "/intake"
    };
    String location = b.create(1000, proxy);
    assertThat(URI.create("https://files.example/intake/tus").resolve(location).toString())
        .matches("https://files.example/intake/tus/\\w{32}");
    Answer last = b.patch(location.substring("/intake".length()), file, 0, 1000, proxy).is(204);
    assertThat(last.header("Content-Location")).isEqualTo("/intake/uploads/" + Bytes.sha256(file));
  }

  @Test
  void tusJavaClientPausesAndResumesOnAnotherNode() throws Exception {
    byte[] whole = Bytes.fresh(PART + 3 * MIB);
    TusClient client = new TusClient();
    client.setUploadCreationURL(first.http().uri("/tus").toURL());
    client.setHeaders(Map.of("Authorization", "Bearer " + TOKEN));
    client.enableResuming(new TusURLMemoryStore());
    TusUploader begun = client.resumeOrCreateUpload(describe(whole));
    begun.setChunkSize(MIB);
    begun.uploadChunk();
    begun.finish();

    String upload = begun.getUploadURL().getPath();
    TusUploader resumed =
        client.beginOrResumeUploadFromURL(describe(whole), second.http().uri(upload).toURL());
    assertThat(resumed.getOffset()).isEqualTo(MIB);
    resumed.setRequestPayloadSize(3 * MIB);
    while (resumed.getOffset() < whole.length) {
      assertThat(resumed.uploadChunk()).isPositive();
    }
    resumed.finish();
    assertThat(contentKeys()).containsExactly(Bytes.sha256(whole) + ".mp4");
  }

  private static TusUpload describe(byte[] whole) {
    TusUpload upload = new TusUpload();
    upload.setInputStream(new ByteArrayInputStream(whole));
    upload.setSize(whole.length);
    upload.setFingerprint("film");
    upload.setMetadata(Map.of("filename", "film.mp4"));
    return upload;
  }
}
