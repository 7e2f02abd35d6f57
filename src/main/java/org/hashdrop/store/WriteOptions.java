package org.hashdrop.store;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.memory.Payload;
import org.hashdrop.store.StoreSettings.PartCheck;
import org.hashdrop.store.client.KnownPayloadScheme;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.ServerSideEncryption;

/**
 * What goes with every write: its integrity check, storage class and encryption.
 *
 * @param signsPayload whether the signature covers the payload, as it must on plain HTTP
 * @param check the checksum header; null where the signature is enough
 * @param declaresChecksums whether a multipart upload names its checksums at both ends, as AWS asks
 */
record WriteOptions(
    boolean signsPayload,
    @Nullable PartCheck check,
    boolean declaresChecksums,
    @Nullable String storageClass,
    @Nullable ServerSideEncryption encryption,
    @Nullable String kmsKeyId) {

  static final String CRC32C_HEADER = "x-amz-checksum-crc32c";

  static WriteOptions of(StoreSettings settings) {
    PartCheck check = settings.partCheck();
    boolean plain = !settings.usesTls();
    if (check == null && !plain) {
      check = settings.endpoint().isEmpty() ? PartCheck.CRC32C : PartCheck.MD5;
    }
    return new WriteOptions(
        plain,
        check,
        check == PartCheck.CRC32C,
        settings.storageClass().isEmpty() ? null : settings.storageClass(),
        switch (settings.encryption()) {
          case NONE -> null;
          case SSE_S3 -> ServerSideEncryption.AES256;
          case SSE_KMS -> ServerSideEncryption.AWS_KMS;
        },
        settings.kmsKeyId().isEmpty() ? null : settings.kmsKeyId());
  }

  /** For objects that last only moments, which other classes charge a month for. */
  WriteOptions inDefaultClass() {
    return new WriteOptions(signsPayload, check, declaresChecksums, null, encryption, kmsKeyId);
  }

  /** Has the buffer keep the digests that {@link #checkHeaders} will ask for. */
  void prepare(PartBuffer buffer) {
    if (signsPayload) {
      buffer.track("SHA-256");
    }
    if (check == PartCheck.MD5) {
      buffer.track("MD5");
    }
  }

  /** The headers of a PUT of a whole object. */
  Map<String, String> objectHeaders(Payload payload, ObjectLabel label) {
    Map<String, String> headers = checkHeaders(payload);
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

  Map<String, String> checkHeaders(Payload payload) {
    Map<String, String> headers = new HashMap<>();
    Base64.Encoder base64 = Base64.getEncoder();
    if (signsPayload) {
      headers.put(
          KnownPayloadScheme.HASH_HEADER, HexFormat.of().formatHex(payload.digest("SHA-256")));
    }
    if (check == PartCheck.MD5) {
      headers.put("Content-MD5", base64.encodeToString(payload.digest("MD5")));
    } else if (check == PartCheck.CRC32C) {
      headers.put(
          CRC32C_HEADER,
          base64.encodeToString(ByteBuffer.allocate(4).putInt((int) payload.crc32c()).array()));
    }
    return headers;
  }
}
