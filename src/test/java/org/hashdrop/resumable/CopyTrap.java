package org.hashdrop.resumable;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLSocketFactory;
import org.hashdrop.testing.Background;

/**
 * A relay in front of a store that passes on everything but a copy, which it swallows. That stops a
 * node between joining an upload and committing it, on a store that has no hooks. The store must
 * accept the relay's address as Host.
 */
final class CopyTrap implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final URI store;
  private final CompletableFuture<?> acceptor;
  private volatile boolean caught;

  CopyTrap(URI store) throws IOException {
    this.store = store;
    acceptor = Background.start(this::accept);
  }

  String endpoint() {
    return "http://127.0.0.1:" + server.getLocalPort();
  }

  boolean hasCaught() {
    return caught;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A relay ends when either side closes.
  private Void accept() throws IOException {
    while (!server.isClosed()) {
      Socket node = server.accept();
      Socket target =
          store.getScheme().equals("https")
              ? SSLSocketFactory.getDefault()
                  .createSocket(store.getHost(), store.getPort() < 0 ? 443 : store.getPort())
              : new Socket(store.getHost(), store.getPort() < 0 ? 80 : store.getPort());
      Background.start(() -> relay(node, target));
      Background.start(() -> relay(target, node));
    }
    return null;
  }

  private Void relay(Socket from, Socket to) throws IOException {
    try (from;
        to) {
      InputStream in = from.getInputStream();
      byte[] bytes = new byte[64 * 1024];
      for (int count = in.read(bytes); count >= 0; count = in.read(bytes)) {
        // A request's headers are written at once, and so arrive in one read.
        if (new String(bytes, 0, count, ISO_8859_1).contains("x-amz-copy-source:")) {
          caught = true;
        } else {
          to.getOutputStream().write(bytes, 0, count);
        }
      }
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    server.close();
    acceptor.cancel(false);
  }
}
