package org.hashdrop.store;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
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

  @Nullable String md5(Payload payload) {
    if (check != PartCheck.MD5) {
      return null;
    }
    try {
      MessageDigest md5 = MessageDigest.getInstance("MD5");
      payload.slices().accept(md5::update);
      return Base64.getEncoder().encodeToString(md5.digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(
          "this JVM has no MD5; set UPLOAD_BUCKET_PART_CHECK=crc32c", e);
    }
  }

  @Nullable String crc32c(Payload payload) {
    if (check != PartCheck.CRC32C) {
      return null;
    }
    CRC32C crc = new CRC32C();
    payload.slices().accept(crc::update);
    return Base64.getEncoder()
        .encodeToString(ByteBuffer.allocate(4).putInt((int) crc.getValue()).array());
  }
}
