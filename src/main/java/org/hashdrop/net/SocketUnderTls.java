package org.hashdrop.net;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/**
 * Buffers the socket underneath Java's TLS, which makes one system call to write each 16 KiB record
 * and two to read it. Without the buffers, an upload took an eighth longer and a download a quarter
 * longer.
 */
final class SocketUnderTls extends Socket {
  private volatile @Nullable TlsReadBuffer input;

  private SocketUnderTls() {}

  private SocketUnderTls(Proxy proxy) {
    super(proxy);
  }

  static Socket create(@Nullable Proxy proxy) {
    return proxy == null ? new SocketUnderTls() : new SocketUnderTls(proxy);
  }

  /** Until this is called it is a plain socket, since plain HTTP gains nothing from the buffers. */
  void beginTls() throws IOException {
    input = new TlsReadBuffer(super.getInputStream());
  }

  @Override
  public InputStream getInputStream() throws IOException {
    TlsReadBuffer buffered = input;
    return buffered == null ? super.getInputStream() : buffered;
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    return input == null
        ? super.getOutputStream()
        : TlsWriteBatch.collecting(super.getOutputStream());
  }

  @Override
  @SuppressWarnings(
      "UnsynchronizedOverridesSynchronized") // Socket locks, and the buffer needs no lock.
  public void close() throws IOException {
    try {
      super.close();
    } finally {
      TlsReadBuffer buffered = input;
      if (buffered != null) {
        buffered.abandon();
      }
    }
  }
}
