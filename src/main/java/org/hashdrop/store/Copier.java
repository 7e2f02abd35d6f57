package org.hashdrop.store;

import java.util.List;
import java.util.stream.IntStream;
import org.hashdrop.content.Sizes;
import org.springframework.stereotype.Component;
import software.amazon.awssdk.services.s3.model.CopyObjectRequest;
import software.amazon.awssdk.services.s3.model.MetadataDirective;

/** Copies an object inside the store: in one call, or in parallel parts above the store's limit. */
@Component
public final class Copier {
  private static final long USUAL_PART = 512 * Sizes.MIB;

  private final Connection connection;
  private final Multiparts multiparts;
  private final Heartbeats heartbeats;
  private final StoreThreads threads;
  private final StoreSettings settings;

  Copier(
      Connection connection,
      Multiparts multiparts,
      Heartbeats heartbeats,
      StoreThreads threads,
      StoreSettings settings) {
    this.connection = connection;
    this.multiparts = multiparts;
    this.heartbeats = heartbeats;
    this.threads = threads;
    this.settings = settings;
  }

  public void copy(String source, String target, long size, String contentType) {
    copy(source, target, size, ObjectLabel.of(contentType));
  }

  void copy(String source, String target, long size, ObjectLabel label) {
    if (size <= settings.copyLimit()) {
      copyWhole(source, target, size, label);
    } else {
      copyInParts(source, target, size, label);
    }
  }

  private void copyWhole(String source, String target, long size, ObjectLabel label) {
    WriteOptions options = connection.writeOptions();
    CopyObjectRequest request =
        CopyObjectRequest.builder()
            .sourceBucket(connection.bucket())
            .sourceKey(source)
            .destinationBucket(connection.bucket())
            .destinationKey(target)
            .metadataDirective(MetadataDirective.REPLACE)
            .contentType(label.contentType())
            .metadata(label.metadata())
            .storageClass(options.storageClass())
            .serverSideEncryption(options.encryption())
            .ssekmsKeyId(options.kmsKeyId())
            .build();
    StoreErrors.translating(
        "copy", source, () -> connection.moving(size, s3 -> s3.copyObject(request)));
  }

  private void copyInParts(String source, String target, long size, ObjectLabel label) {
    long partSize =
        Math.max(
            Math.min(USUAL_PART, settings.copyLimit()), Sizes.ceilDiv(size, settings.partLimit()));
    Multipart.Part[] parts = new Multipart.Part[(int) Sizes.ceilDiv(size, partSize)];
    Multipart upload = multiparts.begin(target, label, null);
    try (Heartbeats.Hold unused = heartbeats.hold(target)) {
      threads.forEach(
          IntStream.range(0, parts.length).boxed().toList(),
          i ->
              parts[i] =
                  upload.copy(i + 1, source, i * partSize, Math.min(size, (i + 1) * partSize)));
      upload.complete(List.of(parts));
    } catch (RuntimeException e) {
      upload.abortAfter(e);
      throw e;
    }
  }
}
