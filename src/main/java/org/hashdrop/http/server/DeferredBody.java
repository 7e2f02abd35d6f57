package org.hashdrop.http.server;

import com.google.errorprone.annotations.concurrent.GuardedBy;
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
import org.jspecify.annotations.Nullable;

/**
 * A large request body that has not been read. {@code direct:ingest} streams it. For any other
 * reader it is first loaded into memory, so that it can be read again like Camel's own bodies.
 */
final class DeferredBody extends BulkInputStream implements StreamCache {
  /** Reads the source into memory, within the limit of {@link HeldBodies}. */
  interface Holder {
    byte[] read() throws IOException;
  }

  private final Holder holder;
  private final InputStream source;
  private final long declaredLength;

  @GuardedBy("this")
  private boolean taken;

  @GuardedBy("this")
  private byte @Nullable [] bytes;

  @GuardedBy("this")
  private int position;

  DeferredBody(InputStream source, long declaredLength, Holder holder) {
    this.holder = holder;
    this.source = source;
    this.declaredLength = declaredLength;
  }

  synchronized InputStream take() {
    if (bytes != null) {
      return new ByteArrayInputStream(bytes);
    }
    markTaken();
    return source;
  }

  private synchronized void markTaken() {
    if (taken) {
      throw Problem.INCOMPLETE_BODY.because(
          "The body was streamed to the store, and cannot be read again.");
    }
    taken = true;
  }

  /** Loads the body into memory, so that several readers can each read it. */
  InputStream hold() {
    try {
      return new ByteArrayInputStream(bytes());
    } catch (IOException e) {
      throw ProblemException.from(e);
    }
  }

  private synchronized byte[] bytes() throws IOException {
    if (bytes == null) {
      markTaken();
      bytes = holder.read();
    }
    return bytes;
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
