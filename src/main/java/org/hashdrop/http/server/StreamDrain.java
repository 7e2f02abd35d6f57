package org.hashdrop.http.server;

import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.hashdrop.content.Sizes;

/**
 * Briefly discards the rest of the body before an early response on an HTTP/2 stream. The protocol
 * allows resetting the stream instead, but Java 17's client then loses the response.
 */
final class StreamDrain {
  private static final Duration LONGEST = Duration.ofSeconds(2);

  /** A client that is silent this long may be waiting for 100 Continue. */
  private static final Duration SILENCE = Duration.ofMillis(300);

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private StreamDrain() {}

  static void drain(HttpServletRequest request) throws IOException {
    ServletInputStream body = request.getInputStream();
    byte[] scrap = new byte[8 * Sizes.KIB];
    long start = System.nanoTime();
    long lastHeard = start;
    while (!body.isFinished()
        && System.nanoTime() - start < LONGEST.toNanos()
        && System.nanoTime() - lastHeard < SILENCE.toNanos()) {
      if (body.available() > 0 && body.read(scrap) > 0) {
        lastHeard = System.nanoTime();
      } else {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }
}
