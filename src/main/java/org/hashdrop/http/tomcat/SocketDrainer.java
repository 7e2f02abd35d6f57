package org.hashdrop.http.tomcat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import org.hashdrop.content.Sizes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Drains sockets whose client has been sent a response but is still sending. Closing such a socket
 * would reset it, and the client would lose the response. Tomcat can drain too, but needs a thread
 * and 71 KiB for each socket.
 */
final class SocketDrainer implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(SocketDrainer.class);
  private static final Duration LINGER = Duration.ofSeconds(30);
  private static final int MOST_SOCKETS = 8192;

  /**
   * A client that is silent this long may be waiting for end of stream, so our output is shut down.
   */
  private static final Duration SILENCE = Duration.ofMillis(500);

  private final Selector selector;
  private final Thread thread = new Thread(this::run, "drainer");
  private final ByteBuffer scrap = ByteBuffer.allocateDirect(256 * Sizes.KIB);
  private final Queue<Client> clients = new LinkedBlockingQueue<>(MOST_SOCKETS);
  private volatile boolean closed;

  private static final class Client {
    final SocketChannel socket;
    final boolean readable;
    final boolean mayFinishSending;
    final long takenAt = System.nanoTime();
    long lastHeard = takenAt;

    Client(SocketChannel socket, boolean readable, boolean mayFinishSending) {
      this.mayFinishSending = mayFinishSending;
      this.socket = socket;
      this.readable = readable;
    }
  }

  SocketDrainer() throws IOException {
    selector = Selector.open();
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Takes over {@code socket}. One whose input was shut down is only held open, and briefly. A
   * client that {@code mayFinishSending} stays for as long as it keeps sending.
   */
  void keep(SocketChannel socket, boolean readable, boolean mayFinishSending) {
    Client client = new Client(socket, readable, mayFinishSending);
    if (closed || !clients.offer(client)) {
      disconnect(client);
      return;
    }
    try {
      socket.register(selector, readable ? SelectionKey.OP_READ : 0, client);
      selector.wakeup();
    } catch (IOException | IllegalStateException gone) {
      disconnect(client);
    }
  }

  private void run() {
    try (selector) {
      long lastRound = System.nanoTime();
      while (!closed) {
        selector.select(key -> drain((Client) key.attachment()), SILENCE.toMillis());
        if (System.nanoTime() - lastRound > SILENCE.toNanos()) {
          clients.removeIf(SocketDrainer::closeIfOverdue);
          lastRound = System.nanoTime();
        }
      }
    } catch (IOException e) {
      log.warn("Refused clients that are still sending may lose their response from now on.", e);
    } finally {
      closed = true;
      clients.forEach(SocketDrainer::disconnect);
    }
  }

  private void drain(Client client) {
    client.lastHeard = System.nanoTime();
    try {
      if (client.socket.read(scrap.clear()) < 0) {
        disconnect(client);
      }
    } catch (IOException reset) {
      disconnect(client);
    }
  }

  private static boolean closeIfOverdue(Client client) {
    long now = System.nanoTime();
    try {
      long start = client.mayFinishSending ? client.lastHeard : client.takenAt;
      if (now - start > (client.readable ? LINGER : SILENCE.multipliedBy(4)).toNanos()) {
        disconnect(client);
      } else if (client.readable && now - client.lastHeard > SILENCE.toNanos()) {
        client.socket.shutdownOutput();
      }
    } catch (IOException gone) {
      disconnect(client);
    }
    return !client.socket.isOpen();
  }

  private static void disconnect(Client client) {
    try {
      client.socket.close();
    } catch (IOException e) {
      log.debug("a socket did not close cleanly", e);
    }
  }

  @Override
  public void close() {
    closed = true;
    selector.wakeup();
  }
}
