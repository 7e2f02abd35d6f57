package org.hashdrop.net;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/** Sends the TLS records of one write together, in one system call. Used by one thread. */
@Internal
public final class TlsWriteBatch {
  /** Room for the request headers, which go with the first write, and for TLS record overhead. */
  private static final int OVERHEAD = 2 * Sizes.KIB;

  /**
   * A thread-local, since the HTTP client and TLS sit between the writer and the socket and cannot
   * pass a batch along.
   */
  private static final ThreadLocal<@Nullable TlsWriteBatch> current = new ThreadLocal<>();

  private @Nullable ByteArrayOutputStream records;
  private @Nullable OutputStream socket;
  private int expected;

  /** Writes to a request's body. Where that has no TLS below it, this is a plain write. */
  public void write(OutputStream body, byte[] bytes, int length) throws IOException {
    expected = length + OVERHEAD;
    current.set(this);
    try {
      body.write(bytes, 0, length);
    } finally {
      current.set(null);
    }
    send();
  }

  /** Call this before a read, which might otherwise wait for a reply to records not yet sent. */
  static void sendCurrent() throws IOException {
    TlsWriteBatch batch = current.get();
    if (batch != null) {
      batch.send();
    }
  }

  private void send() throws IOException {
    if (records != null && records.size() > 0) {
      records.writeTo(requireNonNull(socket));
      records.reset();
    }
  }

  /** Wraps a socket's stream so that records go to the current thread's batch, if it has one. */
  static OutputStream collecting(OutputStream socket) {
    return new FilterOutputStream(socket) {
      @Override
      public void write(byte[] record, int offset, int length) throws IOException {
        TlsWriteBatch batch = current.get();
        (batch == null ? socket : batch.bufferFor(socket)).write(record, offset, length);
      }
    };
  }

  private OutputStream bufferFor(OutputStream target) {
    socket = target;
    if (records == null) {
      records = new ByteArrayOutputStream(expected);
    }
    return records;
  }
}
