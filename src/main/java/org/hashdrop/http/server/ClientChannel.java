package org.hashdrop.http.server;

import org.hashdrop.content.Internal;

/** What carries one request: a connection in HTTP/1, a stream in HTTP/2. Any thread may use it. */
@Internal
public interface ClientChannel {
  String ATTRIBUTE = ClientChannel.class.getName();

  /** Makes a read of the body fail or end. A response can still be written. */
  void endInput();

  /**
   * Aborts the channel, so that the client cannot mistake a partial response for a complete one.
   */
  void drop();

  /** Notes that the response was sent before the body ended, so the client may still be sending. */
  void noteUnreadBody(boolean canStillBeRead);

  /**
   * Enlarges the buffers for a fast transfer. Returns false if too many transfers have large
   * buffers.
   */
  boolean widen();

  /** Whether the request has the whole connection to itself. */
  boolean ownsConnection();

  /** Whether a request with no declared length is known to have no body. */
  boolean lacksBody();

  /** True if the body ended because the client aborted, which Tomcat reports as a normal end. */
  boolean wasAbandoned();
}
