package org.hashdrop.resumable;

import java.io.IOException;
import java.io.InputStream;
import java.util.Iterator;
import java.util.stream.Stream;
import org.hashdrop.content.BulkInputStream;

/** Reads streams one after another, opening each when it is reached. Closing opens no more. */
final class JoinedStream extends BulkInputStream {
  private final Iterator<InputStream> rest;
  private InputStream current = InputStream.nullInputStream();

  JoinedStream(Stream<InputStream> streams) {
    this.rest = streams.iterator();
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
