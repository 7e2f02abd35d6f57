package org.hashdrop.testing.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.ChecksumAlgorithm;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.S3Exception;

class StrictS3Test {
  private static final String BUCKET = Bucket.NAME;
  private static final byte[] DATA = "0123456789".getBytes(UTF_8);

  private StrictS3 s3;
  private S3Client client;

  @AfterEach
  void stop() {
    if (s3 != null) {
      client.close();
      s3.close();
    }
  }

  @Test
  void storesCopiesAndServesRanges() {
    start(Rules.aws());
    byte[] large = new byte[300_000];
    new Random(1).nextBytes(large);
    client.putObject(
        r ->
            r.bucket(BUCKET)
                .key("a +é")
                .contentType("a/b")
                .storageClass("STANDARD_IA")
                .serverSideEncryption("aws:kms")
                .ssekmsKeyId("key"),
        RequestBody.fromBytes(large));
    copy("a +é", "b");

    assertThat(get("b")).isEqualTo(large);
    assertThat(
            client
                .getObjectAsBytes(r -> r.bucket(BUCKET).key("b").range("bytes=5-200000"))
                .asByteArray())
        .isEqualTo(Arrays.copyOfRange(large, 5, 200_001));
    assertThat(client.headObject(r -> r.bucket(BUCKET).key("b")).contentType()).isEqualTo("a/b");
    assertThat(s3.writes())
        .containsExactly(
            new Write(Op.PUT_OBJECT, "a +é", "STANDARD_IA", "aws:kms", "key"),
            new Write(Op.COPY_OBJECT, "b", "STANDARD", null, null));
    deleteMany("b");
    assertThat(s3.keys()).containsExactly("a +é");
    refused("NoSuchKey", () -> get("b"));
    refused("NoSuchBucket", () -> client.listObjectsV2(r -> r.bucket("other")));
    assertThat(s3.violations()).isEmpty();
    reconnect(
        b ->
            b.credentialsProvider(
                StaticCredentialsProvider.create(AwsBasicCredentials.create("other", "other"))));
    refused("InvalidAccessKeyId", () -> get("b"));
  }

  @Test
  void listsPagesInByteOrder() {
    start(Rules.aws().withPageSize(1));
    List<String> keys = List.of("a/1", "a/2", "b&<", "c/1", "\uFF21", "😀");
    keys.forEach(key -> s3.put(key, DATA));
    List<String> ids = List.of(s3.beginUpload("u/1"), s3.beginUpload("u/1"), s3.beginUpload("u/2"));

    assertThat(
            client
                .listObjectsV2Paginator(r -> r.bucket(BUCKET).startAfter("a/1"))
                .contents()
                .stream()
                .map(o -> o.key()))
        .containsExactlyElementsOf(keys.subList(1, 6));
    assertThat(
            client
                .listObjectsV2Paginator(r -> r.bucket(BUCKET).delimiter("/"))
                .commonPrefixes()
                .stream()
                .map(p -> p.prefix()))
        .containsExactly("a/", "c/");
    assertThat(
            client
                .listMultipartUploadsPaginator(r -> r.bucket(BUCKET).prefix("u/"))
                .uploads()
                .stream()
                .map(u -> u.uploadId()))
        .containsExactlyElementsOf(ids);
  }

  @Test
  void refusesWhatIsOverALimit() {
    start(Rules.aws().withMinPart(4).withMaxPart(6).withMaxParts(2).withMaxSingleCopy(9));
    multipart("fits", 4, 5);
    copy("fits", "copy");
    multipart("large", 6, 4);
    assertThat(s3.object("large").partSizes()).containsExactly(6L, 4L);
    assertThat(s3.violations()).isEmpty();

    refused("InvalidRequest", () -> copy("large", "copy"));
    refused("EntityTooSmall", () -> multipart("k", 3, 4));
    refused("EntityTooLarge", () -> multipart("k", 7));
    refused("InvalidArgument", () -> multipart("k", 4, 4, 4));
    refused("KeyTooLongError", () -> put("é".repeat(513)));
    refused("MetadataTooLarge", () -> put("k", r -> r.metadata(Map.of("m", "x".repeat(2048)))));
    assertThat(s3.violations()).hasSize(6);
    assertThat(s3.keys()).containsExactly("copy", "fits", "large");
  }

  @Test
  void holdsAnUploadToItsDeclaredChecksum() {
    start(Rules.aws().withMinPart(4).withPageSize(1));
    s3.put("source", DATA);
    String id =
        client
            .createMultipartUpload(
                r -> r.bucket(BUCKET).key("k").checksumAlgorithm(ChecksumAlgorithm.CRC32_C))
            .uploadId();
    s3.age(Duration.ofDays(1));
    Instant started = s3.openUploads().get(0).initiated();
    refused("InvalidRequest", () -> part("k", id, 1, 4));
    client.uploadPart(
        r ->
            r.bucket(BUCKET)
                .key("k")
                .uploadId(id)
                .partNumber(1)
                .checksumAlgorithm(ChecksumAlgorithm.CRC32_C),
        RequestBody.fromBytes(DATA));
    client.uploadPartCopy(
        r ->
            r.sourceBucket(BUCKET)
                .sourceKey("source")
                .copySourceRange("bytes=2-4")
                .destinationBucket(BUCKET)
                .destinationKey("k")
                .uploadId(id)
                .partNumber(2));
    List<CompletedPart> parts =
        client.listPartsPaginator(r -> r.bucket(BUCKET).key("k").uploadId(id)).parts().stream()
            .map(
                p ->
                    CompletedPart.builder()
                        .partNumber(p.partNumber())
                        .eTag(p.eTag())
                        .checksumCRC32C(p.checksumCRC32C())
                        .build())
            .toList();

    refused(
        "InvalidRequest",
        () -> complete("k", id, List.of(parts.get(0).copy(p -> p.checksumCRC32C(null)))));
    complete("k", id, parts);
    assertThat(s3.bytes("k")).asString(UTF_8).isEqualTo("0123456789234");
    assertThat(s3.object("k").modified())
        .isEqualTo(started)
        .isBefore(Instant.now().minus(Duration.ofHours(23)));
    assertThat(s3.openUploads()).isEmpty();
  }

  @Test
  void behavesLikeEachStore() {
    start(Rules.aws());
    put("k");
    refused("PreconditionFailed", () -> put("k", r -> r.ifNoneMatch("*")));

    start(Rules.r2().withMinPart(1));
    refused("InvalidPart", () -> multipart("k", 4, 5, 1));

    start(Rules.scaleway());
    refused("InvalidArgument", () -> part("k", s3.beginUpload("k"), 1001, 1));

    start(Rules.google());
    s3.put("k", new byte[1]);
    put("k", r -> r.ifNoneMatch("*"));
    assertThat(s3.bytes("k")).isEqualTo(DATA);
    refused("NotImplemented", () -> deleteMany("k"));
    refused(
        "NotImplemented",
        () ->
            client.uploadPartCopy(
                r ->
                    r.sourceBucket(BUCKET)
                        .sourceKey("k")
                        .destinationBucket(BUCKET)
                        .destinationKey("c")
                        .uploadId(s3.beginUpload("c"))
                        .partNumber(1)));

    start(Rules.backblaze());
    refused("NotImplemented", () -> put("k", r -> r.ifNoneMatch("*")));

    start(Rules.minio());
    s3.beginUpload("u/1");
    assertThat(client.listMultipartUploads(r -> r.bucket(BUCKET).prefix("u/")).uploads()).isEmpty();
    assertThat(client.listMultipartUploads(r -> r.bucket(BUCKET).prefix("u/1")).uploads())
        .hasSize(1);
    refused("XMinioInvalidObjectName", () -> put("x".repeat(256)));

    start(Rules.ceph());
    refused("XAmzContentSHA256Mismatch", () -> put("k"));
    reconnect(
        b ->
            b.requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .serviceConfiguration(c -> c.chunkedEncodingEnabled(false)));
    put("k", r -> r.checksumCRC32C("AAAAAA=="));
    assertThat(s3.bytes("k")).isEqualTo(DATA);
  }

  @Test
  void everyIntegrityCheckCatchesAFlippedBit() {
    start(Rules.aws());
    s3.inject(Op.PUT_OBJECT, Fault.FLIP_REQUEST_BIT, 4);
    refused("BadDigest", () -> put("k"));
    reconnect(b -> b.requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED));
    refused("SignatureDoesNotMatch", () -> put("k"));
    refused("BadDigest", () -> put("k", r -> r.contentMD5("eB5eJF1ptWaXm4bijSPyxw==")));
    reconnect(
        b ->
            b.requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .serviceConfiguration(c -> c.chunkedEncodingEnabled(false)));
    refused("XAmzContentSHA256Mismatch", () -> put("k"));
    assertThat(s3.keys()).isEmpty();
    put("k", r -> r.contentMD5("eB5eJF1ptWaXm4bijSPyxw=="));
    assertThat(s3.violations()).isEmpty();
  }

  @Test
  void noticesUncheckedShortAndStalledBodies() throws IOException {
    start(Rules.aws().withIdleCut(Duration.ofMillis(300)));
    assertThat(rawPut("unchecked", "abcd", true)).startsWith("HTTP/1.1 200");
    assertThat(rawPut("short", "ab", true)).isEmpty();
    assertThat(rawPut("stalled", "ab", false)).contains("RequestTimeout");
    assertThat(s3.keys()).containsExactly("unchecked");
    assertThat(s3.violations()).hasSize(2).first().asString().contains("no integrity check");
  }

  @ParameterizedTest
  @EnumSource(names = {"ERROR_500", "SLOW_DOWN", "ERROR_IN_200", "CUT_REQUEST", "LOST_ANSWER"})
  void failsOnlyTheChosenCall(Fault fault) {
    start(Rules.aws());
    s3.put("k", DATA);
    s3.inject(Op.COPY_OBJECT, fault, 1, "chosen"::equals);
    copy("k", "other");
    assertThatThrownBy(() -> copy("k", "chosen")).isInstanceOf(SdkException.class);
    assertThat(s3.keys("chosen")).hasSize(fault == Fault.LOST_ANSWER ? 1 : 0);
    copy("k", "chosen");
    assertThat(s3.faultsInjected()).isEqualTo(1);
  }

  @Test
  void damagesContent() {
    start(Rules.aws());
    s3.inject(Op.PUT_OBJECT, Fault.STORE_SHORT, 1);
    s3.inject(Op.GET_OBJECT, Fault.CUT_RESPONSE, 1);
    put("k");
    assertThatThrownBy(() -> get("k")).isInstanceOf(SdkException.class);
    s3.injectRandomly(1, 1, Set.of(Fault.FLIP_RESPONSE_BIT, Fault.STORE_SHORT));
    assertThat(get("k")).asString(UTF_8).isEqualTo("012355678");
    s3.clearFaults();
    assertThat(get("k")).asString(UTF_8).isEqualTo("012345678");
  }

  @Test
  void hangsGoesDownAndRunsHooks() {
    start(Rules.aws());
    s3.inject(Op.PUT_OBJECT, Fault.HANG, 1);
    var hung = CompletableFuture.runAsync(() -> put("hung"));
    await().until(() -> s3.faultsInjected() == 1);
    List<List<String>> seen = new CopyOnWriteArrayList<>();
    s3.before(Op.PUT_OBJECT, call -> seen.add(s3.keys()));
    s3.after(Op.PUT_OBJECT, call -> seen.add(s3.keys()));
    put("k");
    assertThat(seen).containsExactly(List.of(), List.of("k"));
    assertThat(hung).isNotDone();

    s3.goDown();
    assertThatThrownBy(hung::join).hasCauseInstanceOf(SdkException.class);
    assertThatThrownBy(() -> get("k")).isInstanceOf(SdkException.class);
    s3.comeBack();
    assertThat(get("k")).isEqualTo(DATA);
    await().until(() -> s3.activeRequests() == 0);
  }

  private void start(Rules rules) {
    stop();
    s3 = StrictS3.start(rules);
    reconnect(builder -> {});
  }

  private void reconnect(Consumer<S3ClientBuilder> change) {
    if (client != null) {
      client.close();
    }
    client =
        S3Client.builder()
            .endpointOverride(s3.endpoint())
            .region(Region.of(s3.region()))
            .forcePathStyle(true)
            .credentialsProvider(
                StaticCredentialsProvider.create(
                    AwsBasicCredentials.create(s3.accessKey(), s3.secretKey())))
            .overrideConfiguration(c -> c.retryStrategy(AwsRetryStrategy.doNotRetry()))
            .applyMutation(change)
            .build();
  }

  private static void refused(String code, Runnable call) {
    assertThatThrownBy(call::run)
        .isInstanceOfSatisfying(
            S3Exception.class, e -> assertThat(e.awsErrorDetails().errorCode()).isEqualTo(code));
  }

  private void put(String key) {
    put(key, request -> {});
  }

  private void put(String key, Consumer<PutObjectRequest.Builder> change) {
    client.putObject(r -> change.accept(r.bucket(BUCKET).key(key)), RequestBody.fromBytes(DATA));
  }

  private byte[] get(String key) {
    return client.getObjectAsBytes(r -> r.bucket(BUCKET).key(key)).asByteArray();
  }

  private void copy(String from, String to) {
    client.copyObject(
        r -> r.sourceBucket(BUCKET).sourceKey(from).destinationBucket(BUCKET).destinationKey(to));
  }

  private void deleteMany(String key) {
    client.deleteObjects(r -> r.bucket(BUCKET).delete(d -> d.objects(o -> o.key(key))));
  }

  private void multipart(String key, int... sizes) {
    String id = s3.beginUpload(key);
    complete(
        key,
        id,
        IntStream.range(0, sizes.length).mapToObj(i -> part(key, id, i + 1, sizes[i])).toList());
  }

  private CompletedPart part(String key, String id, int number, int size) {
    String etag =
        client
            .uploadPart(
                r -> r.bucket(BUCKET).key(key).uploadId(id).partNumber(number),
                RequestBody.fromBytes(new byte[size]))
            .eTag();
    return CompletedPart.builder().partNumber(number).eTag(etag).build();
  }

  private void complete(String key, String id, List<CompletedPart> parts) {
    client.completeMultipartUpload(
        r -> r.bucket(BUCKET).key(key).uploadId(id).multipartUpload(u -> u.parts(parts)));
  }

  /** Announces four bytes with no digest, which the SDK would not do over plain HTTP. */
  private String rawPut(String key, String body, boolean end) throws IOException {
    try (var socket = new Socket(s3.endpoint().getHost(), s3.endpoint().getPort())) {
      String request =
          "PUT /%s/%s HTTP/1.1\r\nAuthorization: Credential=%s/\r\nContent-Length: 4\r\n\r\n%s"
              .formatted(BUCKET, key, s3.accessKey(), body);
      socket.getOutputStream().write(request.getBytes(UTF_8));
      if (end) {
        socket.shutdownOutput();
      }
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
