package org.hashdrop.http.tomcat;

import java.io.IOException;
import org.apache.catalina.connector.Response;
import org.hashdrop.http.server.ClientChannel;

/** The connection of an HTTP/1 request. */
final class Http1Connection implements ClientChannel {
  private final UploadHttp1Protocol sockets;
  private final String id;
  private final boolean chunked;
  private volatile boolean bodyUnread;
  private volatile boolean readable;

  Http1Connection(UploadHttp1Protocol sockets, String id, boolean chunked) {
    this.sockets = sockets;
    this.id = id;
    this.chunked = chunked;
  }

  @Override
  public void endInput() {
    sockets.endInput(id);
  }

  @Override
  public void drop() {
    sockets.drop(id);
  }

  @Override
  public void noteUnreadBody(boolean canStillBeRead) {
    readable = canStillBeRead;
    bodyUnread = true;
  }

  /** If the body was left unread, finishes the response and gives the socket to {@code drainer}. */
  void drainIfUnread(Response response, SocketDrainer drainer) throws IOException {
    if (bodyUnread) {
      // These clients have the right to upload, and may not read the response until they have sent
      // the whole body.
      boolean mayFinishSending = response.getStatus() < 300 || response.getStatus() == 413;
      response.finishResponse();
      sockets.detach(id).ifPresent(socket -> drainer.keep(socket, readable, mayFinishSending));
    }
  }

  @Override
  public boolean widen() {
    return sockets.widen(id);
  }

  @Override
  public boolean ownsConnection() {
    return true;
  }

  @Override
  public boolean lacksBody() {
    return !chunked;
  }

  /** Chunked framing has an end of its own, which Tomcat checks. */
  @Override
  public boolean wasAbandoned() {
    return false;
  }
}
