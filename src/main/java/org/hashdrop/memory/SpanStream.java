package org.hashdrop.memory;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.function.Supplier;
import org.hashdrop.content.BulkInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a buffer's spans, whether they are in memory or paged out. Segments are copied under the
 * buffer's lock, so that they cannot be recycled meanwhile. Swap objects are read without the lock.
 */
final class SpanStream extends BulkInputStream {
  private final PartBuffer buffer;
  private final Supplier<List<Span>> spans;
  private int index;
  private long position;
  private @Nullable InputStream piece;

  /** {@code spans} fails once the buffer is released. */
  SpanStream(PartBuffer buffer, Supplier<List<Span>> spans) {
    this.buffer = buffer;
    this.spans = spans;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    Span span;
    synchronized (buffer) {
      List<Span> all = spans.get();
      while (index < all.size() && position == all.get(index).end()) {
        index++;
      }
      if (index == all.size()) {
        return -1;
      }
      span = all.get(index);
      if (!span.isPaged()) {
        int count = span.copyTo(position, into, offset, length);
        position += count;
        return count;
      }
    }
    if (piece == null) {
      piece = span.openPiece();
      piece.skipNBytes(position - span.start);
    }
    int count = piece.read(into, offset, length);
    if (count < 0) {
      throw new EOFException("a swap object is shorter than when it was written");
    }
    position += count;
    if (position == span.end()) {
      close();
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    if (piece != null) {
      piece.close();
      piece = null;
    }
  }
}
