package org.hashdrop.http.server;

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
 * Drains sockets whose client has its answer but is still sending. Closing one would reset it, and
 * the client would lose the answer. Tomcat can drain too, but at a thread and 71 KiB each.
 */
final class SocketDrainer implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(SocketDrainer.class);
  private static final Duration LINGER = Duration.ofSeconds(30);
  private static final int MOST_SOCKETS = 8192;

  /**
   * A client that is silent this long may be reading to the connection's end, so it is shown one.
   */
  private static final Duration SILENCE = Duration.ofMillis(500);

  private final Selector selector;
  private final Thread thread = new Thread(this::run, "drainer");
  private final ByteBuffer scrap = ByteBuffer.allocateDirect(256 * Sizes.KIB);
  private final Queue<Guest> guests = new LinkedBlockingQueue<>(MOST_SOCKETS);
  private volatile boolean closed;

  private static final class Guest {
    final SocketChannel socket;
    final boolean readable;
    final boolean welcome;
    final long arrived = System.nanoTime();
    long lastHeard = arrived;

    Guest(SocketChannel socket, boolean readable, boolean welcome) {
      this.welcome = welcome;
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
   * {@code welcome} client may stay for as long as it keeps sending.
   */
  void keep(SocketChannel socket, boolean readable, boolean welcome) {
    Guest guest = new Guest(socket, readable, welcome);
    if (closed || !guests.offer(guest)) {
      dismiss(guest);
      return;
    }
    try {
      socket.register(selector, readable ? SelectionKey.OP_READ : 0, guest);
      selector.wakeup();
    } catch (IOException | IllegalStateException gone) {
      dismiss(guest);
    }
  }

  private void run() {
    try (selector) {
      long lastRound = System.nanoTime();
      while (!closed) {
        selector.select(key -> drain((Guest) key.attachment()), SILENCE.toMillis());
        if (System.nanoTime() - lastRound > SILENCE.toNanos()) {
          guests.removeIf(SocketDrainer::hasLeft);
          lastRound = System.nanoTime();
        }
      }
    } catch (IOException e) {
      log.warn("Refused clients that are still sending may lose their answer from now on.", e);
    } finally {
      closed = true;
      guests.forEach(SocketDrainer::dismiss);
    }
  }

  private void drain(Guest guest) {
    guest.lastHeard = System.nanoTime();
    try {
      if (guest.socket.read(scrap.clear()) < 0) {
        dismiss(guest);
      }
    } catch (IOException reset) {
      dismiss(guest);
    }
  }

  private static boolean hasLeft(Guest guest) {
    long now = System.nanoTime();
    try {
      long since = guest.welcome ? guest.lastHeard : guest.arrived;
      if (now - since > (guest.readable ? LINGER : SILENCE.multipliedBy(4)).toNanos()) {
        dismiss(guest);
      } else if (guest.readable && now - guest.lastHeard > SILENCE.toNanos()) {
        guest.socket.shutdownOutput();
      }
    } catch (IOException gone) {
      dismiss(guest);
    }
    return !guest.socket.isOpen();
  }

  private static void dismiss(Guest guest) {
    try {
      guest.socket.close();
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
