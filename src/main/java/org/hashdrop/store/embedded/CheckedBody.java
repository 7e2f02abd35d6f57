package org.hashdrop.store.embedded;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import org.gaul.s3proxy.blobstore.MD5;
import org.hashdrop.content.BulkInputStream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/**
 * A request body that ends normally only if it was complete. Its failures are unchecked S3 errors,
 * so that they are not mistaken for disk failures. S3Proxy checks every digest except Content-MD5,
 * which is checked here.
 */
final class CheckedBody extends BulkInputStream {
  private final InputStream in;
  private final @Nullable String expectedMd5;
  private @Nullable MessageDigest md5;
  private long remaining;

  CheckedBody(InputStream in, long length, @Nullable String expectedMd5) {
    this.in = in;
    this.remaining = length;
    this.expectedMd5 = expectedMd5;
    this.md5 = expectedMd5 == null ? null : MD5.newDigest();
  }

  @Override
  protected int readSome(byte[] buffer, int offset, int length) {
    int count;
    try {
      count = in.read(buffer, offset, length);
    } catch (IOException e) {
      throw e.getCause() instanceof AwsServiceException named ? named : S3Errors.incompleteBody();
    }
    if (count < 0) {
      checkWhole();
      return -1;
    }
    remaining -= count;
    if (remaining < 0) {
      throw S3Errors.incompleteBody();
    }
    if (md5 != null) {
      md5.update(buffer, offset, count);
    }
    return count;
  }

  private void checkWhole() {
    if (remaining > 0) {
      throw S3Errors.incompleteBody();
    }
    if (md5 != null && !Arrays.equals(md5.digest(), Base64.getDecoder().decode(expectedMd5))) {
      throw S3Errors.badDigest();
    }
    md5 = null;
  }

  /**
   * Drains the body, because a client that is still sending would get a reset, not the response.
   */
  @Override
  public void close() {
    try {
      if (remaining > 0) {
        in.transferTo(OutputStream.nullOutputStream());
      }
    } catch (IOException gone) {
      // The client has disconnected, so nobody is waiting for the response.
    }
  }
}
