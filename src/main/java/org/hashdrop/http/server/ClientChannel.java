package org.hashdrop.http.server;

/** What carries one request: a connection in HTTP/1, a stream in HTTP/2. Any thread may use it. */
interface ClientChannel {
  String ATTRIBUTE = ClientChannel.class.getName();

  /** Makes a read of the body fail or end. An answer can still be written. */
  void endInput();

  /** Ends it so that the client cannot take an unfinished answer for a whole one. */
  void drop();

  /** Makes room for a fast transfer. False if too many have had that. */
  boolean widen();

  /** Whether the request has the whole connection to itself. */
  boolean ownsConnection();

  /** Whether a request with no declared length is known to have no body. */
  boolean lacksBody();

  /** True if the end of the body was the client giving up, which Tomcat reports like any other. */
  boolean wasAbandoned();
}
