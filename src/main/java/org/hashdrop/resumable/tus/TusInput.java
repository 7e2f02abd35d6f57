package org.hashdrop.resumable.tus;

import java.io.IOException;
import java.time.Duration;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.resumable.TusBody;
import org.hashdrop.resumable.TusChecksum;
import org.jspecify.annotations.Nullable;

/**
 * The body of a PATCH. If the request is interrupted, this stream ends normally, so that the bytes
 * that did arrive can be kept.
 */
@Internal
public final class TusInput extends BulkInputStream {
  private final TusBody body;
  private @Nullable ProblemException failure;
  private volatile long lastArrival = System.nanoTime();

  public TusInput(TusBody body) {
    this.body = body;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) {
    try {
      int count = failure == null ? body.bytes().read(into, offset, length) : -1;
      TusChecksum checksum = body.checksum();
      if (count > 0 && checksum != null) {
        checksum.update(into, offset, count);
      }
      return count;
    } catch (IOException | ProblemException e) {
      failure = ProblemException.from(e);
      return -1;
    } finally {
      lastArrival = System.nanoTime();
    }
  }

  Duration silence() {
    return Duration.ofNanos(System.nanoTime() - lastArrival);
  }

  boolean isBroken() {
    return failure != null;
  }

  public void throwIfBroken() {
    if (failure != null) {
      throw failure;
    }
  }

  /** Fails if the body has more bytes, now that the upload has reached {@code limit}. */
  public void requireEnd(long limit) {
    if (readSome(new byte[1], 0, 1) >= 0) {
      throw tooLong(limit);
    }
  }

  public static ProblemException tooLong(long limit) {
    return Problem.TOO_LARGE.because(
        "The body would make the upload larger than "
            + limit
            + " bytes. That limit is its Upload-Length. While the length is deferred, the limit comes from UPLOAD_MAX_SIZE, the inbox, the grant or UPLOAD_BUCKET_PART_SIZE.");
  }

  /**
   * Fails unless the received bytes may be kept. A body with a checksum is kept only if it is
   * complete and matches.
   */
  public void requireTrusted() {
    TusChecksum checksum = body.checksum();
    if (checksum != null) {
      throwIfBroken();
      checksum.verify();
    }
  }
}
