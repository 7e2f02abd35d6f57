package org.hashdrop.resumable;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.jspecify.annotations.Nullable;

/** Verifies one PATCH against its Upload-Checksum, or against the checksums in other headers. */
public final class TusChecksum {
  private final CheckedStream.Check check;
  private final String headers;
  private final @Nullable TusChecksum further;

  public TusChecksum(String algorithm, byte[] expected) {
    this(digestCheck(algorithm, expected.clone()), "Upload-Checksum", null);
  }

  /** {@code headers} names where the checksums came from. */
  public TusChecksum(CheckedStream.Check check, String headers, @Nullable TusChecksum further) {
    this.further = further;
    this.check = check;
    this.headers = headers;
  }

  private static CheckedStream.Check digestCheck(String algorithm, byte[] expected) {
    try {
      return CheckedStream.Check.of(
          MessageDigest.getInstance(algorithm), found -> MessageDigest.isEqual(found, expected));
    } catch (NoSuchAlgorithmException e) {
      throw Problem.BAD_PARAMETER.because(
          "Upload-Checksum names an algorithm that this JVM lacks.", e);
    }
  }

  @Internal
  public void update(byte[] bytes, int offset, int length) {
    check.update(ByteBuffer.wrap(bytes, offset, length));
    if (further != null) {
      further.update(bytes, offset, length);
    }
  }

  @Internal
  public void verify() {
    if (further != null) {
      further.verify();
    }
    if (!check.passes()) {
      throw Problem.CHECKSUM_MISMATCH.because(
          "The body does not match " + headers + ", so none of it was kept. Send it again.");
    }
  }
}
