package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.hashdrop.content.Sizes;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RawUploadTest extends OnSharedService {
  @ParameterizedTest
  @ValueSource(
      ints = {
        0,
        1,
        256 << 10,
        (256 << 10) + 1,
        PART - 1,
        PART,
        PART + 1,
        2 * PART - 1,
        2 * PART,
        2 * PART + 1
      })
  void storesExactBytesAroundPartSizes(int size) {
    byte[] content = Bytes.fresh(size);

    assertStored(http.put("/uploads/known.A", content).json(), content, ".a");
    assertStored(
        http.putChunked("/uploads/unknown.b", new ByteArrayInputStream(content)).json(),
        content,
        ".b");
    assertStored(
        http.post("/uploads", new Form().file("upload", "form.c", content)).json(), content, ".c");

    assertThat(store.calls(Op.UPLOAD_PART))
        .isEqualTo(size <= PART ? 0 : 3 * Sizes.ceilDiv(size, PART));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "application/x-www-form-urlencoded",
        "application/x-java-serialized-object",
        Form.TYPE,
        "text/plain; charset=nonsense",
        "no type at all"
      })
  void aPutBodyIsTheFileWhateverItsType(String type) {
    byte[] everyByte = new byte[256];
    IntStream.range(0, 256).forEach(i -> everyByte[i] = (byte) i);

    Answer answer = http.put("/uploads?a=b", everyByte, "Content-Type", type).is(200);

    assertStored(answer.json(), everyByte, "");
    assertThat(http.get(answer.get("url")).body()).isEqualTo(everyByte);
  }

  @Test
  void aPostIsAFileUnlessItIsFormEncoded() {
    byte[] content = Bytes.utf8("a=b");

    assertThat(
            http.send(
                    "POST",
                    "/uploads",
                    content,
                    "Content-Type",
                    "application/x-www-form-urlencoded")
                .problem(400, "ambiguous-body"))
        .contains("multipart", "PUT");
    assertThat(store.keys()).isEmpty();
    assertStored(
        http.send("POST", "/uploads/", content, "Content-Type", "text/plain").json(), content, "");
  }

  @Test
  void aDuplicateIsNotWrittenAgain() {
    byte[] content = Bytes.fresh(PART + 1);

    assertThat(http.put("/uploads/a.bin", content).get("duplicate")).isEqualTo("false");
    assertThat(http.put("/uploads/b.BIN", content).get("duplicate")).isEqualTo("true");

    assertThat(store.calls(Op.COPY_OBJECT)).isOne();
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 2 * PART + 1})
  void aDeclaredDigestIsVerifiedBeforeAnythingIsCommitted(int size) {
    byte[] content = Bytes.fresh(size);

    http.put("/uploads", Bytes.fresh(size), "Repr-Digest", Bytes.reprDigest(content))
        .problem(422, "digest-mismatch");
    assertThat(store.keys()).isEmpty();

    assertStored(
        http.put("/uploads", content, "Repr-Digest", "sha-512=:AA==:, " + Bytes.reprDigest(content))
            .json(),
        content,
        "");
    assertThat(store.calls(Op.COPY_OBJECT)).isZero();
    http.put("/uploads", content, "Repr-Digest", "sha-256=abc").problem(400, "bad-parameter");
  }

  @Test
  void storedContentIsAnsweredWithoutItsBody() throws IOException {
    byte[] content = Bytes.fresh(1000);
    seed(content, ".bin");

    for (String expect : List.of("Expect: 100-continue", "X-Expects: nothing")) {
      try (Wire wire = service.wire()) {
        Answer answer =
            wire.request(
                    "PUT",
                    "/uploads/a.bin",
                    "Content-Length: 1000",
                    expect,
                    "Repr-Digest: " + Bytes.reprDigest(content))
                .answer();

        assertThat(answer.is(200).get("duplicate")).isEqualTo("true");
      }
    }
    assertStored(
        http.put("/files/b.bin", new byte[0], "Repr-Digest", Bytes.reprDigest(content)).json(),
        content,
        ".bin");
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 2 * PART + 100})
  void aBodyThatEndsEarlyStoresNothing(int sent) throws IOException {
    try (Wire wire = service.wire()) {
      wire.request("PUT", "/uploads/a.bin", "Content-Length: " + (sent + 1))
          .write(Bytes.fresh(sent))
          .stopSending();

      wire.answer().problem(400, "incomplete-body");
    }
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void aFileThatCannotFitIsRefusedWithNoContinue() throws IOException {
    try (Wire wire = service.wire()) {
      wire.request(
          "PUT", "/uploads/huge", "Content-Length: " + (50L << 40), "Expect: 100-continue");

      assertThat(wire.answer().problem(413, "too-large")).contains("UPLOAD_BUCKET_MAX_PARTS");
    }
  }

  @Test
  void archivedContentIsWrittenAgainSoThatItCanBeRead() {
    byte[] content = Bytes.fresh(10);
    String hash = Bytes.sha256(content);
    String credentials =
        "AWS4-HMAC-SHA256 Credential="
            + store.accessKey()
            + "/20260101/"
            + store.region()
            + "/s3/aws4_request, SignedHeaders=host, Signature=0";
    new Http(store.endpoint().getPort(), "Authorization", credentials)
        .put(
            "/" + store.bucket() + "/" + hash,
            content,
            "x-amz-content-sha256",
            hash,
            "x-amz-storage-class",
            "GLACIER")
        .is(200);

    assertThat(http.get(http.put("/uploads", content).get("url")).is(200).body())
        .isEqualTo(content);
  }

  @Test
  void noHeaderOrParameterSteersTheStore() {
    byte[] content = Bytes.fresh(PART + 1);

    Answer answer =
        http.put(
            "/uploads?CamelAwsS3Key=x&CamelAwsS3Operation=deleteBucket",
            content,
            "CamelAwsS3BucketName",
            "other",
            "CamelHashdropName",
            "n",
            "X-Echo",
            "1");

    assertThat(store.keys()).containsExactly(Bytes.sha256(content));
    assertThat(answer.header("X-Echo")).isNull();
  }

  @Test
  void partsTravelInParallelAndAreRetried() {
    CountDownLatch together = new CountDownLatch(3);
    AtomicBoolean met = new AtomicBoolean(true);
    store.before(Op.UPLOAD_PART, call -> met.compareAndSet(true, meet(together)));
    store.inject(Op.UPLOAD_PART, Fault.FLIP_REQUEST_BIT, 1);
    store.inject(Op.UPLOAD_PART, Fault.CUT_REQUEST, 1);
    store.inject(Op.COMPLETE_UPLOAD, Fault.LOST_ANSWER, 1);
    store.inject(Op.COPY_OBJECT, Fault.ERROR_IN_200, 1);
    byte[] content = Bytes.fresh(3 * PART);

    assertStored(http.put("/uploads", content).json(), content, "");

    assertThat(met).isTrue();
    assertThat(store.faultsInjected()).isEqualTo(4);
  }

  private static boolean meet(CountDownLatch others) {
    others.countDown();
    try {
      return others.await(8, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      return false;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UPLOAD_PART, ERROR_500",
    "UPLOAD_PART, CUT_REQUEST",
    "COMPLETE_UPLOAD, ERROR_IN_200",
    "COMPLETE_UPLOAD, STORE_SHORT",
    "COPY_OBJECT, ERROR_500",
    "COPY_OBJECT, STORE_SHORT"
  })
  void aFailedUploadLeavesNothing(Op op, Fault fault) {
    store.inject(op, fault, 100);

    Answer answer = http.put("/files/a", Bytes.fresh(PART + 1));

    answer.problem(503, "store-unavailable");
    assertThat(answer.header("Retry-After")).isNotNull();
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void aSmallFileThatTheStoreShortensIsNotAcknowledged() {
    store.inject(Op.PUT_OBJECT, Fault.STORE_SHORT, 1);

    assertThat(http.put("/uploads", Bytes.fresh(10)).problem(503, "store-unavailable"))
        .contains("9 of the file's 10 bytes");
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void aFailedDeleteDoesNotFailAStoredFile() {
    store.inject(Op.DELETE_OBJECT, Fault.ERROR_500, 100);
    byte[] content = Bytes.fresh(PART + 1);

    assertStored(http.put("/uploads", content).json(), content, "");

    assertThat(store.keys("tmp/staged/")).hasSize(1).allSatisfy(store::remove);
  }

  @Test
  void errorsOfTheServerItselfAreProblemsToo() throws IOException {
    http.get("/no/such/route").problem(404, "not-found");
    http.send("PATCH", "/uploads", new byte[1]).problem(405, "method-not-allowed");
    http.put("/uploads", new byte[1], "Content-Range", "bytes 0-0/2").problem(400, "bad-parameter");
    try (Wire wire = service.wire()) {
      wire.request("GET", "/uploads", "Bad Header").answer().problem(400, "bad-request");
    }
  }
}
