package org.hashdrop.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.hashdrop.content.BulkInputStream;
import org.junit.jupiter.api.Test;

class RecordInputTest {
  private final int free = RecordInput.unborrowedBuffers();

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
    record Reader(byte[] sent, RecordInput input, ByteArrayOutputStream got) {}
    Random random = new Random(7);
    List<Reader> readers = new ArrayList<>();
    for (int i = 0; i < 3 * RecordInput.LARGE_BUFFERS; i++) {
      byte[] sent = new byte[random.nextInt(300_000)];
      random.nextBytes(sent);
      readers.add(
          new Reader(sent, new RecordInput(awkward(sent, random)), new ByteArrayOutputStream()));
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
      fewest = Math.min(fewest, RecordInput.unborrowedBuffers());
    }

    assertThat(fewest).isZero();
    assertThat(RecordInput.unborrowedBuffers()).isEqualTo(free);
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
        assertThat(RecordInput.unborrowedBuffers()).isEqualTo(free - 1);
      }
      assertThat(RecordInput.unborrowedBuffers()).isEqualTo(free);
    }
  }
}
