package org.hashdrop.check;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;

/** One command to clamd. A channel is used because a socket has no timeout for a stalled write. */
final class ClamdConnection {
  private static final int CHUNK = 64 * Sizes.KIB;
  private static final int MOST_ANSWER = Sizes.KIB;
  private static final Duration TO_CONNECT = Duration.ofSeconds(5);

  private final SocketChannel channel;
  private final Selector selector;
  private final Duration timeout;

  private ClamdConnection(SocketChannel channel, Selector selector, Duration timeout) {
    this.channel = channel;
    this.selector = selector;
    this.timeout = timeout;
  }

  /** Parses the setting, without resolving the host name. */
  static SocketAddress address(String setting) {
    if (setting.startsWith("/")) {
      return UnixDomainSocketAddress.of(setting);
    }
    try {
      HostAndPort server = HostAndPort.fromString(setting).withDefaultPort(3310);
      if (server.getHost().matches("[\\w.:%-]*[A-Za-z.:][\\w.:%-]*")) {
        return InetSocketAddress.createUnresolved(server.getHost(), server.getPort());
      }
    } catch (IllegalArgumentException malformed) {
      // Reported below.
    }
    throw new SetupException(
        "UPLOAD_CHECK_CLAMD must be host:port, such as localhost:3310, or the path of clamd's socket.");
  }

  /** Has clamd scan {@code bytes}, and returns its response. */
  static String scan(CheckSettings settings, InputStream bytes) throws IOException {
    SocketAddress address = address(settings.clamd());
    if (address instanceof InetSocketAddress named) {
      address =
          new InetSocketAddress(InetAddress.getByName(named.getHostString()), named.getPort());
    }
    try (SocketChannel channel =
            address instanceof UnixDomainSocketAddress
                ? SocketChannel.open(StandardProtocolFamily.UNIX)
                : SocketChannel.open();
        Selector selector = Selector.open()) {
      ClamdConnection clamd = new ClamdConnection(channel, selector, settings.clamdTimeout());
      clamd.connect(address);
      return clamd.stream(bytes);
    }
  }

  private void connect(SocketAddress address) throws IOException {
    channel.configureBlocking(false);
    if (address instanceof InetSocketAddress) {
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    }
    if (!channel.connect(address)) {
      while (!channel.finishConnect()) {
        await(SelectionKey.OP_CONNECT, TO_CONNECT);
      }
    }
  }

  private String stream(InputStream bytes) throws IOException {
    byte[] chunk = new byte[Integer.BYTES + CHUNK];
    boolean taken = write(ByteBuffer.wrap("zINSTREAM\0".getBytes(US_ASCII)));
    for (int count = CHUNK; taken && count > 0; ) {
      count = bytes.readNBytes(chunk, Integer.BYTES, CHUNK);
      taken = write(ByteBuffer.wrap(chunk, 0, Integer.BYTES + count).putInt(0, count));
    }
    String answer = answer();
    if (!taken && answer.endsWith("OK")) {
      throw new IOException("it responded before it had received the whole file");
    }
    return answer;
  }

  /**
   * False if clamd has closed the connection, as it does after reporting that its size limit is
   * exceeded.
   */
  private boolean write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      int count;
      try {
        count = channel.write(bytes);
      } catch (IOException hungUp) {
        return false;
      }
      if (count == 0) {
        await(SelectionKey.OP_WRITE, timeout);
      }
    }
    return true;
  }

  private String answer() throws IOException {
    ByteBuffer answer = ByteBuffer.allocate(MOST_ANSWER);
    while (answer.hasRemaining()) {
      await(SelectionKey.OP_READ, timeout);
      if (channel.read(answer) < 0) {
        break;
      }
      String text = new String(answer.array(), 0, answer.position(), UTF_8);
      if (text.indexOf(0) >= 0) {
        return text.substring(0, text.indexOf(0)).strip();
      }
    }
    throw new IOException("it sent no valid clamd response");
  }

  private void await(int readiness, Duration patience) throws IOException {
    channel.register(selector, readiness);
    if (selector.select(unused -> {}, patience.toMillis()) == 0) {
      throw new SocketTimeoutException("it timed out after " + patience.toSeconds() + " s");
    }
  }
}
