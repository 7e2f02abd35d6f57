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
    // Tomcat takes small frames for an attack, but a pipe or a slow link makes them too.
    setOverheadDataThreshold(0);
    setOverheadWindowUpdateThreshold(0);
    // Kept for reuse, they would hold a crowd's buffers for good.
    setDiscardRequestsAndResponses(true);
  }

  /**
   * To upgrade, Tomcat must hold the body, and refuses one over 4 KiB. It stays HTTP/1.1 instead.
   */
  @Override
  public boolean accept(Request request) {
    return request.getContentLengthLong() <= 0
        && request.getHeader("Transfer-Encoding") == null
        && super.accept(request);
  }
}
