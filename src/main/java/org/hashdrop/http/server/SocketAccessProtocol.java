package org.hashdrop.http.server;

import java.io.IOException;
import java.util.Optional;
import org.apache.coyote.http11.Http11NioProtocol;
import org.apache.tomcat.util.net.NioChannel;
import org.apache.tomcat.util.net.SocketWrapperBase;

/** Tomcat's HTTP/1.1, with a way to end a connection that another thread is blocked on. */
public final class SocketAccessProtocol extends Http11NioProtocol {
  /** Makes reads end as if the client had stopped sending. An answer can still be written. */
  void endInput(String connectionId) {
    find(connectionId).ifPresent(SocketAccessProtocol::shutDownInput);
  }

  void drop(String connectionId) {
    find(connectionId).ifPresent(SocketWrapperBase::close);
  }

  private static void shutDownInput(SocketWrapperBase<NioChannel> socket) {
    try {
      var channel = socket.getSocket().getIOChannel();
      if (channel != null) {
        channel.shutdownInput();
      }
    } catch (IOException closing) {
      socket.close();
    }
  }

  private Optional<SocketWrapperBase<NioChannel>> find(String connectionId) {
    return getEndpoint().getConnections().stream()
        .filter(
            socket ->
                socket.getServletConnection("HTTP/1.1", "").getConnectionId().equals(connectionId))
        .findAny();
  }
}
