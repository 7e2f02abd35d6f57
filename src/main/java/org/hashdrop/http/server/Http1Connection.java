package org.hashdrop.http.server;

/** The connection of an HTTP/1 request. */
record Http1Connection(SocketAccessProtocol sockets, String id, boolean lacksBody)
    implements ClientChannel {
  @Override
  public void endInput() {
    sockets.endInput(id);
  }

  @Override
  public void drop() {
    sockets.drop(id);
  }

  @Override
  public boolean widen() {
    return sockets.widen(id);
  }

  @Override
  public boolean ownsConnection() {
    return true;
  }

  /** Chunked framing has an end of its own, which Tomcat checks. */
  @Override
  public boolean wasAbandoned() {
    return false;
  }
}
