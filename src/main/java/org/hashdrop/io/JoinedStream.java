package org.hashdrop.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Internal;

/**
 * Reads streams one after another, opening each when it is reached. Closing this stream does not
 * open the remaining ones.
 */
@Internal
public final class JoinedStream extends BulkInputStream {
  private final Iterator<InputStream> rest;
  private InputStream current = InputStream.nullInputStream();

  public JoinedStream(Stream<InputStream> streams) {
    this.rest = streams.iterator();
  }

  /** A stream over heap buffers, whose positions it leaves as they are. */
  public static InputStream of(List<ByteBuffer> slices) {
    return new JoinedStream(
        slices.stream()
            .map(
                slice ->
                    new ByteArrayInputStream(
                        slice.array(), slice.arrayOffset() + slice.position(), slice.remaining())));
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    int count = current.read(into, offset, length);
    while (count < 0 && rest.hasNext()) {
      current.close();
      current = rest.next();
      count = current.read(into, offset, length);
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    current.close();
  }
}
