package org.hashdrop.http.tomcat;

import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.catalina.connector.OutputBuffer;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.apache.tomcat.util.http.InvalidParameterException;
import org.hashdrop.content.Problem;
import org.hashdrop.http.server.ClientChannel;
import org.hashdrop.http.server.ServletContainer;

/**
 * Keeps connections free for new clients and probes. Tomcat accepts only as many as fit in the
 * heap, so none may be wasted on a client that is idle or already has its response.
 */
final class ConnectionValve extends ValveBase implements ServletContainer {
  /**
   * The idle limit in watchdog rounds, about 3 s. Unlike a clock, rounds do not advance during a
   * JVM pause.
   */
  private static final int IDLE_ROUNDS = 12;

  private final Supplier<UploadHttp1Protocol> sockets;
  private final SocketDrainer drainer;

  private final Map<String, Integer> idleRounds = new ConcurrentHashMap<>();

  ConnectionValve(Supplier<UploadHttp1Protocol> sockets, SocketDrainer drainer) {
    super(true);
    this.sockets = sockets;
    this.drainer = drainer;
  }

  @Override
  public void invoke(Request request, Response response) throws IOException, ServletException {
    String id = request.getServletConnection().getConnectionId();
    response.setBufferSize(OutputBuffer.DEFAULT_BUFFER_SIZE);
    boolean ownsConnection = !String.valueOf(request.getProtocol()).startsWith("HTTP/2");
    ClientChannel channel =
        ownsConnection
            ? new Http1Connection(sockets.get(), id, request.getHeader("Transfer-Encoding") != null)
            : Http2Stream.of(request.getCoyoteRequest());
    request.setAttribute(ClientChannel.ATTRIBUTE, channel);
    sockets.get().countStreams(ownsConnection ? 0 : 1);
    if (ownsConnection && sockets.get().areConnectionsScarce()) {
      response.setHeader("Connection", "close");
    }

    try {
      getNext().invoke(request, response);
      if (channel instanceof Http1Connection connection && !request.isAsync()) {
        connection.drainIfUnread(response, drainer);
      }
    } finally {
      sockets.get().countStreams(ownsConnection ? 0 : -1);
      idleRounds.remove(id);
    }
  }

  @Override
  public boolean areConnectionsScarce() {
    return sockets.get().areConnectionsScarce();
  }

  @Override
  public Optional<Problem> problemWithForm(Exception failure) {
    return failure instanceof InvalidParameterException form
        ? Optional.of(form.getErrorCode() == 413 ? Problem.TOO_LARGE : Problem.BAD_FORM)
        : Optional.empty();
  }

  /** A connection that never finishes its headers also counts as idle. */
  @Override
  public void closeIdleConnections() {
    if (!sockets.get().areConnectionsScarce()) {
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
