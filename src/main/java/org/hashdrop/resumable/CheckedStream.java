package org.hashdrop.resumable;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;

/**
 * Reads back bytes that we stored earlier, and fails if they come back changed: a bit that flipped
 * on the way would otherwise be hashed and acknowledged as the client's.
 */
final class CheckedStream extends BulkInputStream {
  /** Sees the bytes go by, and then judges them. */
  interface Check {
    void update(ByteBuffer bytes);

    boolean passes();
  }

  private final InputStream source;
  private final Check check;
  private long wanted;

  /**
   * Yields the first {@code wanted} bytes, and checks all of the source before the last of them.
   */
  CheckedStream(InputStream source, long wanted, Check check) {
    this.source = source;
    this.wanted = wanted;
    this.check = check;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    if (wanted == 0) {
      return -1;
    }
    int count = source.read(into, offset, (int) Math.min(length, wanted));
    if (count < 0) {
      throw changed();
    }
    check.update(ByteBuffer.wrap(into, offset, count));
    wanted -= count;
    if (wanted == 0) {
      checkRest();
    }
    return count;
  }

  private void checkRest() throws IOException {
    byte[] scrap = new byte[4 * Sizes.KIB];
    for (int count = source.read(scrap); count >= 0; count = source.read(scrap)) {
      check.update(ByteBuffer.wrap(scrap, 0, count));
    }
    if (!check.passes()) {
      throw changed();
    }
  }

  private static ProblemException changed() {
    return Problem.STORE_UNAVAILABLE.because(
        "Bytes of this upload came back changed from the store. Try again, or start the upload anew.");
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
