package org.hashdrop.store;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.PartBuffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.CopyPartResult;
import software.amazon.awssdk.services.s3.model.ListPartsRequest;
import software.amazon.awssdk.services.s3.model.ListPartsResponse;
import software.amazon.awssdk.services.s3.model.UploadPartCopyRequest;

/** One multipart upload. Nothing appears under its key until {@link #complete} is called. */
public final class Multipart {
  private static final Logger log = LoggerFactory.getLogger(Multipart.class);

  /** An S3 part that the store has received. */
  public record Part(int number, long size, String etag, @Nullable String crc32c) {}

  private final Connection connection;
  private final Bucket bucket;
  private final String key;
  private final String id;
  private volatile boolean completionTried;

  Multipart(Connection connection, Bucket bucket, String key, String id) {
    this.connection = connection;
    this.bucket = bucket;
    this.key = key;
    this.id = id;
  }

  public String key() {
    return key;
  }

  public String id() {
    return id;
  }

  Part send(int number, PartBuffer buffer) {
    return connection
        .writeChecks()
        .writeWithChecksums(
            buffer,
            checksums ->
                partOf(
                    number,
                    buffer.size(),
                    connection.objects().putPart(key, id, number, checksums, buffer),
                    checksums));
  }

  Part partOf(int number, long size, String etag, Map<String, String> checksums) {
    return new Part(
        number,
        size,
        etag,
        connection.writeChecks().declaresCrc() ? checksums.get(WriteChecks.CRC32C_HEADER) : null);
  }

  /**
   * Reads a page of S3 parts. The upload may have been started with other settings. If it declared
   * checksums, the request that completes it must list them. If it did not, the store may refuse a
   * request that lists them.
   */
  private Stream<Part> partsOn(ListPartsResponse page) {
    boolean declared = page.checksumAlgorithm() != null || connection.writeChecks().declaresCrc();
    return page.parts().stream()
        .map(
            part ->
                new Part(
                    part.partNumber(),
                    part.size(),
                    part.eTag(),
                    declared ? part.checksumCRC32C() : null));
  }

  Part copy(int number, String source, long start, long end) {
    UploadPartCopyRequest request =
        UploadPartCopyRequest.builder()
            .sourceBucket(connection.bucket())
            .sourceKey(source)
            .copySourceRange("bytes=" + start + "-" + (end - 1))
            .destinationBucket(connection.bucket())
            .destinationKey(key)
            .uploadId(id)
            .partNumber(number)
            .build();
    CopyPartResult result =
        StoreErrors.translating(
                "copy a part of",
                source,
                () -> connection.moving(end - start, s3 -> s3.uploadPartCopy(request)))
            .copyPartResult();
    return new Part(number, end - start, result.eTag(), null);
  }

  /** The parts that the store has, in order; empty if the upload is no longer open. */
  public Optional<List<Part>> parts() {
    ListPartsRequest request =
        ListPartsRequest.builder().bucket(connection.bucket()).key(key).uploadId(id).build();
    return StoreErrors.ifPresent(
        "list the parts of",
        key,
        () ->
            connection.client().listPartsPaginator(request).stream()
                .flatMap(this::partsOn)
                .toList());
  }

  /** Creates the object from {@code parts}, which are in order. */
  public void complete(List<Part> parts) {
    long size = parts.stream().mapToLong(Part::size).sum();
    List<CompletedPart> manifest =
        parts.stream()
            .map(
                part ->
                    CompletedPart.builder()
                        .partNumber(part.number())
                        .eTag(part.etag())
                        .checksumCRC32C(part.crc32c())
                        .build())
            .toList();
    CompleteMultipartUploadRequest request =
        CompleteMultipartUploadRequest.builder()
            .bucket(connection.bucket())
            .key(key)
            .uploadId(id)
            .multipartUpload(upload -> upload.parts(manifest))
            .build();
    completionTried = true;
    try {
      StoreErrors.translating(
          "complete",
          key,
          () -> connection.moving(size, s3 -> s3.completeMultipartUpload(request)));
    } catch (ProblemException e) {
      // If the first response was lost, the retry finds no upload, but the object exists.
      if (!StoreErrors.isMissing(e.getCause())
          || bucket.head(key).filter(made -> made.size() == size).isEmpty()) {
        throw e;
      }
    }
  }

  /** True if a call failed because its upload or object does not exist. */
  public static boolean foundNothing(ProblemException failure) {
    return StoreErrors.isMissing(failure.getCause());
  }

  /**
   * Discards the S3 parts, if the upload is still open. On Swift that also destroys an object that
   * a half-finished completion created from them. {@link AbandonedUploads} prevents that.
   */
  public void abort() {
    StoreErrors.ifPresent(
        "abort the upload of",
        key,
        () ->
            connection
                .client()
                .abortMultipartUpload(
                    abort -> abort.bucket(connection.bucket()).key(key).uploadId(id)));
  }

  /** Aborts the upload after {@code failure}, which remains the error that the caller reports. */
  void abortAfter(Throwable failure) {
    if (completionTried && ContentKey.parse(key).isPresent()) {
      log.warn("The multipart upload of {} may have completed, so it is left for the sweep.", key);
      return;
    }
    try {
      abort();
    } catch (ProblemException e) {
      failure.addSuppressed(e);
      log.warn("{} The sweep will remove it.", e.forLog());
    }
  }
}
