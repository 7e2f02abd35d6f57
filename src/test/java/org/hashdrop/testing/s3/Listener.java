package org.hashdrop.testing.s3;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLContext;

/** A loopback port with a thread for each connection. Plain sockets can be cut at any byte. */
final class Listener {
  interface Handler {
    /** Returns whether the connection can take another request. */
    boolean handle(Exchange exchange) throws IOException, InterruptedException;
  }

  private final ServerSocket server;
  private final Handler handler;
  private final SSLContext tls;
  private final Thread acceptor;
  private final Map<Socket, Thread> connections = new ConcurrentHashMap<>();

  Listener(int port, Handler handler, SSLContext tls) {
    this.tls = tls;
    this.handler = handler;
    try {
      server = new ServerSocket();
      server.setReuseAddress(true);
      server.bind(
          new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port), 1024);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    acceptor = daemon(this::accept);
    acceptor.start();
  }

  int port() {
    return server.getLocalPort();
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = server.accept();
        Thread thread = daemon(() -> serve(socket));
        connections.put(socket, thread);
        thread.start();
      }
    } catch (IOException e) {
      if (!server.isClosed()) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private void serve(Socket plain) {
    try (plain) {
      Socket socket = tls == null ? plain : tls.getSocketFactory().createSocket(plain, null, true);
      socket.setTcpNoDelay(true);
      InputStream in = new BufferedInputStream(socket.getInputStream());
      boolean open = true;
      while (open) {
        open = handler.handle(new Exchange(socket, in));
      }
    } catch (IOException | InterruptedException e) {
      // The client left or the server is stopping, so there is nobody to answer.
    } finally {
      connections.remove(plain);
    }
  }

  /** Frees the port and cuts every connection. */
  void stop() {
    try {
      server.close();
      acceptor.join();
      for (var connection : Map.copyOf(connections).entrySet()) {
        connection.getKey().close();
        connection.getValue().interrupt();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "strict-s3");
    thread.setDaemon(true);
    return thread;
  }
}
