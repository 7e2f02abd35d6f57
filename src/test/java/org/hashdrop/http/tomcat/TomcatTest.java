package org.hashdrop.http.tomcat;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;
import static org.springframework.test.util.ReflectionTestUtils.getField;
import static org.springframework.test.util.ReflectionTestUtils.invokeMethod;

import com.google.common.collect.Iterables;
import jakarta.servlet.ServletException;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.catalina.Valve;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.apache.tomcat.util.net.AbstractEndpoint;
import org.apache.tomcat.util.net.SocketWrapperBase;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The changes to Tomcat that only save memory or time, so that no other test would notice if a new
 * version of Tomcat ignored them.
 */
class TomcatTest {
  // From RFC 9113: three types of frame, and a setting.
  private static final int HEADERS = 1;
  private static final int SETTINGS = 4;
  private static final int WINDOW_UPDATE = 8;
  private static final int MAX_CONCURRENT_STREAMS = 3;

  private static final StrictS3 store = StrictS3.start();
  private static TestService service;
  private static ConnectionValve valve;
  private static UploadHttp1Protocol protocol;
  private static AbstractEndpoint<?, ?> endpoint;

  @BeforeAll
  static void start() {
    service = TestService.start(Settings.on(store).with("server.http2.enabled", true));
    valve = service.bean(ConnectionValve.class);
    protocol = (UploadHttp1Protocol) ((Supplier<?>) getField(valve, "sockets")).get();
    endpoint = invokeMethod(protocol, "getEndpoint");
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
  }

  @BeforeEach
  void earlierClientsHaveGone() {
    eventually(() -> assertThat(endpoint.getConnections()).isEmpty());
  }

  private static Socket connect() throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), service.port());
    socket.setSoTimeout(30_000);
    return socket;
  }

  private static Wire beginUpload() throws IOException {
    Wire wire = service.wire();
    wire.request("PUT", "/uploads", "Content-Length: 1", "Expect: 100-continue").answer().is(100);
    return wire;
  }

  @Test
  void aRequestRunsOnOurThreadsWithASmallCharacterBuffer() throws IOException {
    CompletableFuture<List<Object>> seen = new CompletableFuture<>();
    Valve following = valve.getNext();
    valve.setNext(
        new ValveBase(true) {
          @Override
          public void invoke(Request request, Response response)
              throws IOException, ServletException {
            CharBuffer characters = (CharBuffer) getField(getField(response, "outputBuffer"), "cb");
            seen.complete(
                List.of(
                    Thread.currentThread().getName().replaceAll("\\d", ""),
                    characters.capacity(),
                    response.getBufferSize()));
            following.invoke(request, response);
          }
        });
    try (Wire wire = service.wire()) {
      wire.request("GET", "/page/icon.svg").answer().is(200);
    } finally {
      valve.setNext(following);
    }

    assertThat(seen).isCompletedWithValue(List.of("http-", 512, 8192));
  }

  @Test
  void aWidenedConnectionHasLargeBuffersWhichNoLaterOneInherits() throws IOException {
    for (int client = 0; client < 2; client++) {
      try (Socket unused = connect()) {
        eventually(() -> assertThat(protocol.idleConnections()).hasSize(1));
        SocketWrapperBase<?> socket = Iterables.getOnlyElement(endpoint.getConnections());
        assertThat(socket.getSocketBufferHandler().getReadBuffer().capacity()).isEqualTo(8192);

        assertThat(protocol.widen(Iterables.getOnlyElement(protocol.idleConnections()))).isTrue();

        assertThat(socket.getSocketBufferHandler().getReadBuffer().capacity())
            .isEqualTo(128 * 1024);
      }
      earlierClientsHaveGone();
    }
  }

  @Test
  void whileConnectionsAreScarceAnIdleOneIsClosedAndABusyOneIsNot() throws IOException {
    int most = protocol.getMaxConnections();
    try (Socket idle = connect();
        Wire busy = beginUpload()) {
      assertThat(valve.areConnectionsScarce()).isFalse();
      protocol.setMaxConnections(1);
      assertThat(valve.areConnectionsScarce()).isTrue();

      eventually(
          () -> {
            valve.closeIdleConnections();
            assertThat(endpoint.getConnections()).hasSize(1);
          });

      assertThat(idle.getInputStream().read()).isEqualTo(-1);
      busy.write(new byte[1]).answer().is(200);
    } finally {
      protocol.setMaxConnections(most);
    }
  }

  @Test
  void anHttp2ConnectionGetsOurLimitOfStreamsAndAWindowForThemAll() throws IOException {
    String noSettings = "000000" + "04" + "00" + "00000000";
    String getRoot = "000006" + "01" + "05" + "00000001" + "828684" + "410178";
    try (Socket socket = connect()) {
      socket.getOutputStream().write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(US_ASCII));
      socket.getOutputStream().write(HexFormat.of().parseHex(noSettings + getRoot));

      Map<Integer, Integer> settings = new HashMap<>();
      long window = 0;
      DataInputStream frames = new DataInputStream(socket.getInputStream());
      for (int type = -1; type != HEADERS; ) {
        int lengthAndType = frames.readInt();
        type = lengthAndType & 0xff;
        frames.skipNBytes(1);
        int stream = frames.readInt();
        ByteBuffer payload = ByteBuffer.wrap(frames.readNBytes(lengthAndType >>> 8));
        while (type == SETTINGS && payload.hasRemaining()) {
          settings.put((int) payload.getShort(), payload.getInt());
        }
        window += type == WINDOW_UPDATE && stream == 0 ? payload.getInt() : 0;
      }

      assertThat(settings).containsEntry(MAX_CONCURRENT_STREAMS, 32);
      assertThat(window).isGreaterThanOrEqualTo(1 << 30);
    }
  }
}
