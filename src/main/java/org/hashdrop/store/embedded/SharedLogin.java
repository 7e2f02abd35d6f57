package org.hashdrop.store.embedded;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.content.Reasons;
import org.hashdrop.remote.LoginRefused;
import org.hashdrop.remote.ServerUrl;
import org.hashdrop.store.embedded.Volume.AwayException;
import org.jspecify.annotations.Nullable;

/**
 * One login to a server that all requests share. It is opened on demand, and again after it fails.
 */
final class SharedLogin<T> {
  /** How long to wait after a refused login, because servers lock out a user who keeps failing. */
  private static final Duration AFTER_REFUSAL = Duration.ofMinutes(10);

  private final ServerUrl url;
  private final ThrowingSupplier<T, IOException> logIn;
  private final Predicate<T> isOpen;
  private final Consumer<T> drop;

  @GuardedBy("this")
  private @Nullable T client;

  @GuardedBy("this")
  private @Nullable IOException lastFailure;

  @GuardedBy("this")
  private long failedAt;

  SharedLogin(
      ServerUrl url,
      ThrowingSupplier<T, IOException> logIn,
      Predicate<T> isOpen,
      Consumer<T> drop) {
    this.url = url;
    this.logIn = logIn;
    this.isOpen = isOpen;
    this.drop = drop;
  }

  T client() throws AwayException {
    long askedAt = System.nanoTime();
    synchronized (this) {
      if (client != null && isOpen.test(client)) {
        return client;
      }
      // Threads that waited during a login attempt share its result.
      long validNanos = lastFailure instanceof LoginRefused ? AFTER_REFUSAL.toNanos() : 0;
      if (lastFailure != null && failedAt + validNanos - askedAt > 0) {
        throw away(lastFailure);
      }
      close();
      try {
        client = logIn.get();
        return client;
      } catch (IOException e) {
        lastFailure = e;
        failedAt = System.nanoTime();
        throw away(e);
      }
    }
  }

  /** Drops a login that failed, so that the next request makes a new one. */
  AwayException broken(T failed, Exception cause) {
    drop.accept(failed);
    return away(cause);
  }

  private AwayException away(Exception cause) {
    return new AwayException(
        cause instanceof LoginRefused
            ? url + " cannot be used: " + cause.getMessage()
            : url + " does not respond (" + Reasons.of(cause) + ")",
        cause);
  }

  synchronized void close() {
    if (client != null) {
      drop.accept(client);
      client = null;
    }
  }
}
