package org.hashdrop.http.server;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.camel.Exchange;
import org.apache.camel.StreamCache;
import org.apache.camel.converter.stream.InputStreamCache;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * A large request body that has not been read. {@code direct:ingest} takes it as a stream. For any
 * other reader it is first read into memory, so that it can be read again, as Camel's own can.
 */
final class DeferredBody extends BulkInputStream implements StreamCache {
  /** Reading it takes twice its size, and making text of it more. */
  private static final long MOST_HELD = Math.min(Runtime.getRuntime().maxMemory() / 6, Sizes.GIB);

  private final InputStream source;
  private final long declaredLength;
  private boolean taken;
  private byte @Nullable [] bytes;
  private int position;

  DeferredBody(InputStream source, long declaredLength) {
    this.source = source;
    this.declaredLength = declaredLength;
  }

  synchronized InputStream take() {
    if (bytes != null) {
      return new ByteArrayInputStream(bytes);
    }
    if (taken) {
      throw Problem.INCOMPLETE_BODY.because(
          "The body was streamed to the store, and cannot be read again.");
    }
    taken = true;
    return source;
  }

  /** For one of several readers. */
  InputStream hold() {
    try {
      return new ByteArrayInputStream(bytes());
    } catch (IOException e) {
      throw ProblemException.from(e);
    }
  }

  private synchronized byte[] bytes() throws IOException {
    if (bytes == null) {
      requireFits(declaredLength);
      byte[] read = take().readNBytes((int) MOST_HELD + 1);
      requireFits(read.length);
      bytes = read;
    }
    return bytes;
  }

  static void requireFits(long size) {
    if (size > MOST_HELD) {
      throw Problem.TOO_LARGE.because(
          "This route reads the body into memory, which has room for "
              + Sizes.describe(MOST_HELD)
              + ". Send it straight to direct:ingest, or raise -Xmx.");
    }
  }

  @Override
  protected synchronized int readSome(byte[] into, int offset, int length) throws IOException {
    int count = Math.min(length, bytes().length - position);
    System.arraycopy(bytes(), position, into, offset, count);
    position += count;
    return count > 0 ? count : -1;
  }

  @Override
  public synchronized void reset() {
    position = 0;
  }

  /** The next reader begins again, as with the byte array that Camel would have given. */
  @Override
  public void close() {
    reset();
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    out.write(bytes());
  }

  @Override
  public StreamCache copy(Exchange exchange) throws IOException {
    return new InputStreamCache(bytes());
  }

  @Override
  public boolean inMemory() {
    return true;
  }

  @Override
  public long length() {
    return Math.max(0, declaredLength);
  }

  @Override
  public synchronized long position() {
    return position;
  }
}
