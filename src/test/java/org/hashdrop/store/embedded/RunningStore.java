package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Socket;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3Configuration;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.MetadataDirective;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

/** An embedded store with a client that never retries, so that tests see each first answer. */
final class RunningStore implements AutoCloseable {
  static final String BUCKET = EmbeddedStore.BUCKET;
  static final EmbeddedSettings LOCAL = new EmbeddedSettings(null, null, null);
  static final int PART = 5 << 20;

  final EmbeddedStore server;
  final S3Client s3;
  private final StaticCredentialsProvider keys;

  RunningStore(Path dataDir, EmbeddedSettings settings) {
    server = EmbeddedStore.start(dataDir, settings);
    keys =
        StaticCredentialsProvider.create(
            AwsBasicCredentials.create(server.accessKey(), server.secretKey()));
    s3 =
        S3Client.builder()
            .endpointOverride(server.endpoint())
            .region(Region.US_EAST_1)
            .credentialsProvider(keys)
            .forcePathStyle(true)
            .overrideConfiguration(c -> c.retryStrategy(AwsRetryStrategy.doNotRetry()))
            .build();
  }

  static byte[] bytes(int size, long seed) {
    byte[] bytes = new byte[size];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }

  static void assertRefused(int status, String code, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            S3Exception.class,
            e -> {
              assertThat(e.statusCode()).as(e.getMessage()).isEqualTo(status);
              assertThat(e.awsErrorDetails().errorCode()).isEqualTo(code);
            });
  }

  /** Every file and directory below {@code root}, relative to it. */
  static List<String> tree(Path root) throws IOException {
    try (Stream<Path> paths = Files.walk(root)) {
      return paths.skip(1).map(path -> root.relativize(path).toString()).sorted().toList();
    }
  }

  void put(String key, byte[] bytes) {
    s3.putObject(r -> r.bucket(BUCKET).key(key), RequestBody.fromBytes(bytes));
  }

  void put(String key, String text, String type) {
    s3.putObject(r -> r.bucket(BUCKET).key(key).contentType(type), RequestBody.fromString(text));
  }

  byte[] get(String key) {
    return s3.getObjectAsBytes(r -> r.bucket(BUCKET).key(key)).asByteArray();
  }

  HeadObjectResponse head(String key) {
    return s3.headObject(r -> r.bucket(BUCKET).key(key));
  }

  void copy(String from, String to, String type) {
    s3.copyObject(
        r ->
            r.sourceBucket(BUCKET)
                .sourceKey(from)
                .destinationBucket(BUCKET)
                .destinationKey(to)
                .metadataDirective(MetadataDirective.REPLACE)
                .contentType(type));
  }

  void delete(String key) {
    s3.deleteObject(r -> r.bucket(BUCKET).key(key));
  }

  List<String> list(String prefix, int pageSize) {
    return s3
        .listObjectsV2Paginator(r -> r.bucket(BUCKET).prefix(prefix).maxKeys(pageSize))
        .contents()
        .stream()
        .map(S3Object::key)
        .toList();
  }

  String begin(String key) {
    return s3.createMultipartUpload(r -> r.bucket(BUCKET).key(key).contentType("video/mp4"))
        .uploadId();
  }

  CompletedPart part(String key, String id, int number, byte[] bytes) {
    String eTag =
        s3.uploadPart(
                r -> r.bucket(BUCKET).key(key).uploadId(id).partNumber(number),
                RequestBody.fromBytes(bytes))
            .eTag();
    return CompletedPart.builder().partNumber(number).eTag(eTag).build();
  }

  void complete(String key, String id, CompletedPart... parts) {
    s3.completeMultipartUpload(
        r -> r.bucket(BUCKET).key(key).uploadId(id).multipartUpload(u -> u.parts(parts)));
  }

  void abort(String key, String id) {
    s3.abortMultipartUpload(r -> r.bucket(BUCKET).key(key).uploadId(id));
  }

  /** Sends the head of a PUT, of part 1 if {@code uploadId} is set. The caller sends the body. */
  Socket beginPut(String key, String uploadId, int length) throws IOException {
    Duration valid = Duration.ofMinutes(10);
    try (S3Presigner presigner =
        S3Presigner.builder()
            .endpointOverride(server.endpoint())
            .region(Region.US_EAST_1)
            .credentialsProvider(keys)
            .serviceConfiguration(S3Configuration.builder().pathStyleAccessEnabled(true).build())
            .build()) {
      URL url =
          uploadId == null
              ? presigner
                  .presignPutObject(
                      p ->
                          p.signatureDuration(valid)
                              .putObjectRequest(r -> r.bucket(BUCKET).key(key)))
                  .url()
              : presigner
                  .presignUploadPart(
                      p ->
                          p.signatureDuration(valid)
                              .uploadPartRequest(
                                  r -> r.bucket(BUCKET).key(key).uploadId(uploadId).partNumber(1)))
                  .url();
      Socket socket = new Socket(url.getHost(), url.getPort());
      socket.setSoTimeout(60_000);
      socket
          .getOutputStream()
          .write(
              "PUT %s HTTP/1.1\r\nHost: %s\r\nContent-Length: %d\r\nConnection: close\r\n\r\n"
                  .formatted(url.getFile(), url.getAuthority(), length)
                  .getBytes(UTF_8));
      return socket;
    }
  }

  static String answer(Socket socket) throws IOException {
    return new String(socket.getInputStream().readAllBytes(), UTF_8);
  }

  @Override
  public void close() {
    s3.close();
    server.close();
  }
}
