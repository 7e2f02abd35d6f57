package org.hashdrop.store;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.ServerSideEncryption;

/** The storage class and encryption that go with every write. */
record WriteOptions(
    @Nullable String storageClass,
    @Nullable ServerSideEncryption encryption,
    @Nullable String kmsKeyId) {

  static WriteOptions of(StoreSettings settings) {
    if (settings.isEmbedded()) {
      return new WriteOptions(null, null, null);
    }
    return new WriteOptions(
        settings.storageClass().isEmpty() ? null : settings.storageClass(),
        switch (settings.encryption()) {
          case NONE -> null;
          case SSE_S3 -> ServerSideEncryption.AES256;
          case SSE_KMS -> ServerSideEncryption.AWS_KMS;
        },
        settings.kmsKeyId().isEmpty() ? null : settings.kmsKeyId());
  }

  /** The options for short-lived objects, for which other storage classes charge a whole month. */
  WriteOptions inDefaultClass() {
    return new WriteOptions(null, encryption, kmsKeyId);
  }

  /** The headers of a PUT of a whole object, except for its checksums. */
  Map<String, String> objectHeaders(ObjectLabel label) {
    Map<String, String> headers = new HashMap<>();
    headers.put("Content-Type", label.contentType());
    label.metadata().forEach((name, value) -> headers.put("x-amz-meta-" + name, value));
    if (storageClass != null) {
      headers.put("x-amz-storage-class", storageClass);
    }
    if (encryption != null) {
      headers.put("x-amz-server-side-encryption", encryption.toString());
    }
    if (kmsKeyId != null) {
      headers.put("x-amz-server-side-encryption-aws-kms-key-id", kmsKeyId);
    }
    return headers;
  }
}
