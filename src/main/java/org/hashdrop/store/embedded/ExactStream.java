package org.hashdrop.store.embedded;

import java.io.IOException;
import java.io.InputStream;
import org.hashdrop.content.BulkInputStream;

/** The next {@code length} bytes of a file. It fails if another program has truncated the file. */
final class ExactStream extends BulkInputStream {
  static final class ShortFileException extends IOException {
    private static final long serialVersionUID = 1L;

    ShortFileException() {
      super("a file of the store was truncated");
    }
  }

  private final InputStream in;
  private long remaining;

  ExactStream(InputStream in, long length) {
    this.in = in;
    this.remaining = length;
  }

  @Override
  protected int readSome(byte[] buffer, int offset, int length) throws IOException {
    if (remaining == 0) {
      return -1;
    }
    int count = in.read(buffer, offset, (int) Math.min(length, remaining));
    if (count < 0) {
      throw new ShortFileException();
    }
    remaining -= count;
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
