package org.hashdrop.http.server;

import org.hashdrop.content.Internal;

/** What carries one request: a connection in HTTP/1, a stream in HTTP/2. Any thread may use it. */
@Internal
public interface ClientChannel {
  String ATTRIBUTE = ClientChannel.class.getName();

  /** Makes a read of the body fail or end. An answer can still be written. */
  void endInput();

  /** Ends it so that the client cannot take an unfinished answer for a whole one. */
  void drop();

  /** The request has been answered before its body's end, and the client may still be sending. */
  void noteUnreadBody(boolean canStillBeRead);

  /** Makes room for a fast transfer. False if too many have had that. */
  boolean widen();

  /** Whether the request has the whole connection to itself. */
  boolean ownsConnection();

  /** Whether a request with no declared length is known to have no body. */
  boolean lacksBody();

  /** True if the end of the body was the client giving up, which Tomcat reports like any other. */
  boolean wasAbandoned();
}
