package org.hashdrop.store;

import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import software.amazon.awssdk.services.s3.model.ChecksumAlgorithm;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.ListMultipartUploadsRequest;
import software.amazon.awssdk.services.s3.model.ListMultipartUploadsResponse;

/** Starts multipart uploads, and finds the open ones again. */
@Component
public final class Multiparts {
  /** An upload that was started and has been neither completed nor aborted. */
  public record Open(Multipart upload, Instant begun) {}

  private final Connection connection;
  private final Bucket bucket;

  Multiparts(Connection connection, Bucket bucket) {
    this.connection = connection;
    this.bucket = bucket;
  }

  /** Starts an upload whose S3 parts will be sent from buffers. */
  public Multipart begin(String key, String contentType) {
    return begin(key, ObjectLabel.of(contentType));
  }

  Multipart begin(String key, ObjectLabel label) {
    return begin(
        key, label, connection.writeChecks().declaresCrc() ? ChecksumAlgorithm.CRC32_C : null);
  }

  Multipart begin(String key, ObjectLabel label, @Nullable ChecksumAlgorithm checksums) {
    WriteOptions options = connection.writeOptions();
    CreateMultipartUploadRequest request =
        CreateMultipartUploadRequest.builder()
            .bucket(connection.bucket())
            .key(key)
            .contentType(label.contentType())
            .metadata(label.metadata())
            .checksumAlgorithm(checksums)
            .storageClass(options.storageClass())
            .serverSideEncryption(options.encryption())
            .ssekmsKeyId(options.kmsKeyId())
            .overrideConfiguration(connection.brief())
            .build();
    return resume(
        key,
        StoreErrors.translating(
                "start the upload of",
                key,
                () -> connection.client().createMultipartUpload(request))
            .uploadId());
  }

  public Multipart resume(String key, String id) {
    return new Multipart(connection, bucket, key, id);
  }

  /** The open uploads whose key starts with {@code prefix}. MinIO matches whole keys only. */
  public Stream<Open> list(String prefix) {
    return Pages.stream(
        ListMultipartUploadsRequest.builder()
            .bucket(connection.bucket())
            .prefix(prefix)
            .encodingType(EncodingType.URL)
            .build(),
        this::fetch);
  }

  private Pages.Page<ListMultipartUploadsRequest, Open> fetch(ListMultipartUploadsRequest request) {
    ListMultipartUploadsResponse page =
        StoreErrors.translating(
            "list the open uploads under",
            request.prefix(),
            () -> connection.client().listMultipartUploads(request));
    return new Pages.Page<>(
        page.uploads().stream()
            .map(open -> new Open(resume(open.key(), open.uploadId()), open.initiated()))
            .toList(),
        Boolean.TRUE.equals(page.isTruncated())
            ? request.toBuilder()
                .keyMarker(page.nextKeyMarker())
                .uploadIdMarker(page.nextUploadIdMarker())
                .build()
            : null);
  }
}
