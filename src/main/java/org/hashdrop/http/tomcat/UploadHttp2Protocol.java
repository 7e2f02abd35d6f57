package org.hashdrop.http.tomcat;

import java.time.Duration;
import org.apache.coyote.Request;
import org.apache.coyote.http2.Http2Protocol;

/** Tomcat's HTTP/2, with limits that suit long and slow transfers. */
final class UploadHttp2Protocol extends Http2Protocol {
  private static final int STREAMS = 32;

  UploadHttp2Protocol(Duration idleTimeout, int window) {
    Http2Stream.requireSupport();
    long millis = idleTimeout.toMillis();
    setReadTimeout(millis);
    setWriteTimeout(millis);
    setStreamReadTimeout(millis);
    setStreamWriteTimeout(millis);
    setKeepAliveTimeout(millis);
    setInitialWindowSize(window);
    setMaxConcurrentStreams(STREAMS);
    setMaxConcurrentStreamExecution(STREAMS);
    // Tomcat treats small frames as an attack, but a pipe or a slow link also produces them.
    setOverheadDataThreshold(0);
    setOverheadWindowUpdateThreshold(0);
    // If Tomcat kept these objects for reuse, the buffers from a load peak would never be freed.
    setDiscardRequestsAndResponses(true);
  }

  /**
   * Keeps a request with a body on HTTP/1.1. To upgrade it, Tomcat must buffer the body, and it
   * refuses one over 4 KiB.
   */
  @Override
  public boolean accept(Request request) {
    return request.getContentLengthLong() <= 0
        && request.getHeader("Transfer-Encoding") == null
        && super.accept(request);
  }
}
