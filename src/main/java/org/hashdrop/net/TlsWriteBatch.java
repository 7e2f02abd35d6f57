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
  /** A request's headers, which go with its first write, and each record's own few bytes. */
  private static final int OVERHEAD = 2 * Sizes.KIB;

  /** The HTTP client and TLS lie between the writer and the socket, and cannot pass a batch on. */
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

  /** Before a read, which may wait for the answer to records that have not left yet. */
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

  /** A socket's stream that gives the records to the thread's batch while one is being written. */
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
