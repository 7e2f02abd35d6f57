package org.hashdrop.resumable;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.hashdrop.content.Problem;

/** Verifies one PATCH against its Upload-Checksum. */
public final class TusChecksum {
  private final MessageDigest digest;
  private final byte[] expected;

  public TusChecksum(String algorithm, byte[] expected) {
    try {
      this.digest = MessageDigest.getInstance(algorithm);
    } catch (NoSuchAlgorithmException e) {
      throw Problem.BAD_PARAMETER.because(
          "Upload-Checksum names an algorithm that this JVM lacks.", e);
    }
    this.expected = expected.clone();
  }

  void update(byte[] bytes, int offset, int length) {
    digest.update(bytes, offset, length);
  }

  void verify() {
    if (!MessageDigest.isEqual(digest.digest(), expected)) {
      throw Problem.CHECKSUM_MISMATCH.because(
          "The body does not match Upload-Checksum, so none of it was kept. Send it again.");
    }
  }
}
