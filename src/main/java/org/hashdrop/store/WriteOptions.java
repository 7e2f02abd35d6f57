package org.hashdrop.store;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32C;
import org.hashdrop.store.StoreSettings.PartCheck;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.ServerSideEncryption;

/**
 * What goes with every write: its integrity check, storage class and encryption.
 *
 * @param check the checksum header; null on plain HTTP, where the signature covers the payload
 * @param declaresChecksums whether a multipart upload names its checksums at both ends, as AWS asks
 */
record WriteOptions(
    @Nullable PartCheck check,
    boolean declaresChecksums,
    @Nullable String storageClass,
    @Nullable ServerSideEncryption encryption,
    @Nullable String kmsKeyId) {

  static final String CRC32C_HEADER = "x-amz-checksum-crc32c";

  static WriteOptions of(StoreSettings settings) {
    PartCheck check = settings.partCheck();
    if (check == null && !settings.endpoint().startsWith("http:")) {
      check = settings.endpoint().isEmpty() ? PartCheck.CRC32C : PartCheck.MD5;
    }
    return new WriteOptions(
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

  /** The headers of a PUT of a whole object. */
  Map<String, String> objectHeaders(Payload payload, String contentType) {
    Map<String, String> headers = new HashMap<>(checkHeaders(payload));
    headers.put("Content-Type", contentType);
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
    if (check == null) {
      return Map.of();
    }
    Base64.Encoder base64 = Base64.getEncoder();
    return switch (check) {
      case MD5 -> Map.of("Content-MD5", base64.encodeToString(md5(payload)));
      case CRC32C -> Map.of(CRC32C_HEADER, base64.encodeToString(crc32c(payload)));
    };
  }

  private static byte[] md5(Payload payload) {
    try {
      MessageDigest md5 = MessageDigest.getInstance("MD5");
      payload.slices().accept(md5::update);
      return md5.digest();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(
          "this JVM has no MD5; set UPLOAD_BUCKET_PART_CHECK=crc32c", e);
    }
  }

  private static byte[] crc32c(Payload payload) {
    CRC32C crc = new CRC32C();
    payload.slices().accept(crc::update);
    return ByteBuffer.allocate(4).putInt((int) crc.getValue()).array();
  }
}
