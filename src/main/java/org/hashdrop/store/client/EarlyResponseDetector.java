package org.hashdrop.store.client;

import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.TimeUnit;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.io.HttpClientConnection;
import org.apache.hc.core5.http.io.ResponseOutOfOrderStrategy;
import org.apache.hc.core5.util.Timeout;
import org.hashdrop.content.Sizes;

/**
 * Detects a store that refuses a request and closes the connection while the body is still being
 * sent. That looks like a broken connection, and hides the store's error. Checking for a response
 * between writes costs time, so only the retry after a broken connection does it.
 */
final class EarlyResponseDetector implements ResponseOutOfOrderStrategy {
  private static final long RETRY_WITHIN_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final Timeout BEFORE_BODY = Timeout.ofMilliseconds(250);
  private static final long STEP = 64 * Sizes.KIB;

  /** Thread-local, because a retry runs on the thread whose request failed. */
  private static final ThreadLocal<Long> brokeAt = new ThreadLocal<>();

  void noteBreak() {
    brokeAt.set(System.nanoTime());
  }

  void noteAnswer() {
    brokeAt.remove();
  }

  @Override
  public boolean isEarlyResponseDetected(
      ClassicHttpRequest request,
      HttpClientConnection connection,
      InputStream answer,
      long sent,
      long next)
      throws IOException {
    Long broke = brokeAt.get();
    if (broke == null || (sent == 0 && System.nanoTime() - broke > RETRY_WITHIN_NANOS)) {
      brokeAt.remove();
      return false;
    }
    // The first write has the headers in it.
    return sent > 0
        && sent / STEP != (sent + next) / STEP
        && connection.isDataAvailable(sent <= STEP ? BEFORE_BODY : Timeout.ONE_MILLISECOND);
  }
}
