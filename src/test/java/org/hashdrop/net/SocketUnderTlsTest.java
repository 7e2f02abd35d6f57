package org.hashdrop.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.api.Test;

class SocketUnderTlsTest {
  private final int free = TlsReadBuffer.freeBuffers();

  /** Gives its bytes in pieces of random length, and times out now and then. */
  private static InputStream awkward(byte[] bytes, Random random) {
    InputStream all = new ByteArrayInputStream(bytes);
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        if (random.nextInt(10) == 0) {
          throw new SocketTimeoutException();
        }
        return all.read(into, offset, 1 + random.nextInt(length));
      }
    };
  }

  @Test
  void moreConnectionsThanBuffersEachGetTheirOwnBytes() throws IOException {
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Reader(byte[] sent, TlsReadBuffer input, ByteArrayOutputStream got) {}
    Random random = new Random(7);
    List<Reader> readers = new ArrayList<>();
    for (int i = 0; i < 3 * TlsReadBuffer.LARGE_BUFFERS; i++) {
      byte[] sent = new byte[random.nextInt(300_000)];
      random.nextBytes(sent);
      readers.add(
          new Reader(sent, new TlsReadBuffer(awkward(sent, random)), new ByteArrayOutputStream()));
    }

    int fewest = free;
    byte[] piece = new byte[17_000];
    while (!readers.isEmpty()) {
      Reader reader = readers.get(random.nextInt(readers.size()));
      try {
        int count =
            reader.input().read(piece, 3, random.nextBoolean() ? 5 : 1 + random.nextInt(16_400));
        if (count >= 0) {
          reader.got().write(piece, 3, count);
        } else {
          assertThat(reader.got().toByteArray()).isEqualTo(reader.sent());
          readers.remove(reader);
        }
      } catch (SocketTimeoutException triedAgain) {
        continue;
      }
      fewest = Math.min(fewest, TlsReadBuffer.freeBuffers());
    }

    assertThat(fewest).isZero();
    assertThat(TlsReadBuffer.freeBuffers()).isEqualTo(free);
  }

  /** As when the client sends a request's headers, and then looks for an early refusal. */
  @Test
  void recordsAreSentBeforeTheirAnswerIsAwaited() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        SocketUnderTls socket = (SocketUnderTls) SocketUnderTls.create(null)) {
      socket.connect(server.getLocalSocketAddress());
      socket.setSoTimeout(10_000);
      socket.beginTls();
      var unused =
          Background.start(
              () -> {
                try (Socket echo = server.accept()) {
                  return echo.getInputStream().transferTo(echo.getOutputStream());
                }
              });
      ByteArrayOutputStream answer = new ByteArrayOutputStream();
      OutputStream asking =
          new FilterOutputStream(socket.getOutputStream()) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
              out.write(bytes, offset, length);
              answer.write(socket.getInputStream().readNBytes(length));
            }
          };

      new TlsWriteBatch().write(asking, Bytes.utf8("head"), 4);

      assertThat(answer.toString(UTF_8)).isEqualTo("head");
    }
  }

  @Test
  void aSocketThatIsClosedWithUnreadBytesGivesItsBufferBack() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket server = new ServerSocket(0, 1, loopback)) {
      SocketUnderTls socket = (SocketUnderTls) SocketUnderTls.create(null);
      socket.connect(server.getLocalSocketAddress());
      socket.beginTls();
      try (socket;
          Socket peer = server.accept()) {
        peer.getOutputStream().write(new byte[10_000]);
        socket.getInputStream().readNBytes(new byte[2000], 0, 2000);
        assertThat(TlsReadBuffer.freeBuffers()).isEqualTo(free - 1);
      }
      assertThat(TlsReadBuffer.freeBuffers()).isEqualTo(free);
    }
  }
}
