package org.hashdrop.sftp;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.hashdrop.content.Sizes;
import org.hashdrop.settings.SftpSettings;
import org.hashdrop.time.Ticker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Limits the server's connections: their number, idle time, SSH windows and threads. */
final class Connections implements SessionListener, AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Connections.class);

  static final int SESSIONS_OF_CONNECTION = 10;
  static final Duration LOGIN_TIME = Duration.ofSeconds(60);

  /**
   * An SSH window is how much a client may send ahead, so it limits the bytes for each round trip.
   * Those bytes are buffered outside the memory budget, so only some sessions get a wide window.
   */
  static final int WIDE_WINDOW = 2 * (int) Sizes.MIB;

  static final int NARROW_WINDOW = 96 * Sizes.KIB;

  /** The heap for one connection: a narrow window, the request being read, and MINA's buffers. */
  private static final long CONNECTION_BYTES = 256 * Sizes.KIB;

  private static final int LEAST_CONNECTIONS = 16;
  private static final int MOST_CONNECTIONS = 2000;
  private static final int LEAST_LOGINS = 100;

  private final Duration idleTimeout;
  private final int limit;
  private final Semaphore wideWindows;
  private final Semaphore openFiles;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setNameFormat("sftp-%d").setDaemon(true).build());
  private final Ticker idleWatch;

  @GuardedBy("this")
  private final Set<Session> loggingIn = new LinkedHashSet<>();

  @GuardedBy("this")
  private final Map<Session, Traffic> loggedIn = new HashMap<>();

  /** Each connection counts once, and once more for each session after its first. */
  @GuardedBy("this")
  private int open;

  /** What one connection is doing. */
  static final class Traffic {
    private final AtomicInteger unanswered = new AtomicInteger();
    private volatile long lastAnswer = System.nanoTime();
    private int sessions;

    void requestArrived() {
      unanswered.incrementAndGet();
    }

    void requestAnswered() {
      lastAnswer = System.nanoTime();
      unanswered.decrementAndGet();
    }

    private boolean isIdleFor(Duration time) {
      return unanswered.get() == 0 && System.nanoTime() - lastAnswer > time.toNanos();
    }
  }

  /** {@code heap} is what all connections together may take. */
  Connections(SftpSettings settings, long heap) {
    idleTimeout = settings.idleTimeout();
    int fitting = Ints.saturatedCast(heap / CONNECTION_BYTES);
    limit =
        requireNonNullElse(
            settings.maxConnections(),
            Ints.constrainToRange(fitting, LEAST_CONNECTIONS, MOST_CONNECTIONS));
    wideWindows = new Semaphore(Math.max(1, Ints.saturatedCast(heap / 4 / WIDE_WINDOW)));
    openFiles = new Semaphore(SftpSession.MOST_HANDLES + 2 * limit);
    idleWatch = new Ticker("sftp-idle", Duration.ofMillis(500), this::disconnectIdle);
  }

  Duration idleTimeout() {
    return idleTimeout;
  }

  Executor threads() {
    return threads;
  }

  Semaphore wideWindows() {
    return wideWindows;
  }

  /** Each open file has a thread. */
  Semaphore openFiles() {
    return openFiles;
  }

  /**
   * At the limit, closes the oldest connection that has not logged in yet, so that silent
   * connections cannot keep partners out.
   */
  @Override
  public void sessionCreated(Session session) {
    Session oldest;
    synchronized (this) {
      loggingIn.add(session);
      if (loggingIn.size() <= Math.max(limit, LEAST_LOGINS)) {
        return;
      }
      oldest = loggingIn.iterator().next();
      loggingIn.remove(oldest);
    }
    oldest.close(true);
  }

  @Override
  public void sessionEvent(Session session, Event event) {
    if (event == Event.Authenticated && !admit(session)) {
      log.warn(
          "An SFTP login was refused: {} connections are open; see UPLOAD_SFTP_MAX_CONNECTIONS.",
          limit);
      // Disconnect from another thread. MINA has already given its login response a sequence
      // number, and sends it only after this method returns.
      threads.execute(
          () ->
              disconnect(
                  session,
                  SshConstants.SSH2_DISCONNECT_TOO_MANY_CONNECTIONS,
                  "Too many connections. Try again shortly; UPLOAD_SFTP_MAX_CONNECTIONS sets the limit."));
    }
  }

  private synchronized boolean admit(Session session) {
    if (open >= limit || !loggingIn.remove(session)) {
      return false;
    }
    open++;
    loggedIn.put(session, new Traffic());
    return true;
  }

  /** Counts a new session of this connection. Empty if there is no room for it. */
  synchronized Optional<Traffic> beginSession(Session connection) {
    Traffic traffic = loggedIn.get(connection);
    if (traffic == null
        || traffic.sessions == SESSIONS_OF_CONNECTION
        || (traffic.sessions > 0 && open >= limit)) {
      return Optional.empty();
    }
    open += traffic.sessions++ > 0 ? 1 : 0;
    return Optional.of(traffic);
  }

  synchronized void endSession(Traffic traffic) {
    open -= --traffic.sessions > 0 ? 1 : 0;
  }

  @Override
  public synchronized void sessionClosed(Session session) {
    loggingIn.remove(session);
    open -= loggedIn.remove(session) == null ? 0 : 1;
  }

  private void disconnectIdle() {
    List<Session> idle;
    synchronized (this) {
      idle =
          List.copyOf(
              Maps.filterValues(loggedIn, traffic -> traffic.isIdleFor(idleTimeout)).keySet());
    }
    for (Session session : idle) {
      disconnect(
          session,
          SshConstants.SSH2_DISCONNECT_BY_APPLICATION,
          "The connection was idle for longer than UPLOAD_SFTP_IDLE_TIMEOUT.");
    }
  }

  static void disconnect(Session session, int code, String reason) {
    try {
      session.disconnect(code, reason);
    } catch (IOException alreadyGone) {
      session.close(true);
    }
  }

  /** Uploads that have lost their connection get a moment to clean up. */
  @Override
  public void close() {
    idleWatch.close();
    MoreExecutors.shutdownAndAwaitTermination(threads, Duration.ofSeconds(6));
  }
}
