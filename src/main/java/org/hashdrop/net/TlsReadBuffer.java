package org.hashdrop.net;

import static java.util.Objects.requireNonNullElseGet;

import java.io.IOException;
import java.io.InputStream;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * Reads several TLS records in one system call. A large buffer for each connection would not fit
 * the heap, so a few are shared, and each is borrowed only until its bytes have been read.
 */
final class TlsReadBuffer extends BulkInputStream {
  /** Room for a response without a body. */
  private static final int SMALL = Sizes.KIB;

  private static final int LARGE = 64 * Sizes.KIB;
  static final int LARGE_BUFFERS = 32;
  private static final Semaphore permits = new Semaphore(LARGE_BUFFERS);
  private static final Queue<byte[]> spare = new ConcurrentLinkedQueue<>();

  private final InputStream socket;
  private final byte[] own = new byte[SMALL];
  private final AtomicReference<byte @Nullable []> borrowed = new AtomicReference<>();
  private byte[] buffer = own;
  private int position;
  private int limit;

  TlsReadBuffer(InputStream socket) {
    this.socket = socket;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    try {
      if (position == limit) {
        TlsWriteBatch.sendCurrent();
        if (length > SMALL && !borrow()) {
          return socket.read(into, offset, length);
        }
        int count = socket.read(buffer);
        if (count < 0) {
          return -1;
        }
        position = 0;
        limit = count;
      }
      int count = Math.min(length, limit - position);
      System.arraycopy(buffer, position, into, offset, count);
      position += count;
      return count;
    } finally {
      if (position == limit) {
        giveBack();
      }
    }
  }

  private boolean borrow() {
    if (!permits.tryAcquire()) {
      return false;
    }
    buffer = requireNonNullElseGet(spare.poll(), () -> new byte[LARGE]);
    borrowed.set(buffer);
    return true;
  }

  private void giveBack() {
    buffer = own;
    byte[] large = borrowed.getAndSet(null);
    if (large != null) {
      spare.add(large);
      permits.release();
    }
  }

  /**
   * Releases the permit when the socket is closed. A reader may still be using the buffer, so it is
   * left to Java's garbage collector and not reused.
   */
  void abandon() {
    if (borrowed.getAndSet(null) != null) {
      permits.release();
    }
  }

  static int freeBuffers() {
    return permits.availablePermits();
  }

  @Override
  public int available() throws IOException {
    return position < limit ? limit - position : socket.available();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
