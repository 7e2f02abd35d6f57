package org.hashdrop.http.server;

import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.catalina.connector.OutputBuffer;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;

/**
 * Keeps connections free for newcomers and probes. Tomcat accepts only as many as the heap holds,
 * so none may be spent on a client that has been answered or that asks for nothing.
 */
final class ConnectionValve extends ValveBase {
  /** Rounds of the watchdog, about 3 s. Unlike a clock, they stand still while the JVM does. */
  private static final int IDLE_ROUNDS = 12;

  private final Supplier<SocketAccessProtocol> sockets;
  private final SocketDrainer drainer;

  private final Map<String, Integer> idleRounds = new ConcurrentHashMap<>();

  ConnectionValve(Supplier<SocketAccessProtocol> sockets, SocketDrainer drainer) {
    super(true);
    this.sockets = sockets;
    this.drainer = drainer;
  }

  @Override
  public void invoke(Request request, Response response) throws IOException, ServletException {
    String id = request.getServletConnection().getConnectionId();
    response.setBufferSize(OutputBuffer.DEFAULT_BUFFER_SIZE);
    boolean ownsConnection = !String.valueOf(request.getProtocol()).startsWith("HTTP/2");
    request.setAttribute(
        ClientChannel.ATTRIBUTE,
        ownsConnection
            ? new Http1Connection(sockets.get(), id, request.getHeader("Transfer-Encoding") == null)
            : Http2Stream.of(request.getCoyoteRequest()));
    sockets.get().countStreams(ownsConnection ? 0 : 1);
    if (ownsConnection && sockets.get().isCrowded()) {
      response.setHeader("Connection", "close");
    }

    try {
      getNext().invoke(request, response);
      if (ownsConnection
          && Transfer.exists(request)
          && Transfer.of(request).leftBodyUnread()
          && !request.isAsync()) {
        boolean readable = !Transfer.of(request).wasCut();
        // These clients have the right to upload, and may read only once they have sent it all.
        boolean welcome = response.getStatus() < 300 || response.getStatus() == 413;
        response.finishResponse();
        sockets.get().detach(id).ifPresent(socket -> drainer.keep(socket, readable, welcome));
      }
    } finally {
      sockets.get().countStreams(ownsConnection ? 0 : -1);
      idleRounds.remove(id);
    }
  }

  /** While connections are scarce, closes those that are unused or never finish their headers. */
  void closeIdleIfCrowded() {
    if (!sockets.get().isCrowded()) {
      idleRounds.clear();
      return;
    }

    Set<String> idle = sockets.get().idleConnections();
    idleRounds.keySet().retainAll(idle);
    for (String id : idle) {
      if (idleRounds.merge(id, 1, Integer::sum) > IDLE_ROUNDS) {
        sockets.get().drop(id);
      }
    }
  }
}
