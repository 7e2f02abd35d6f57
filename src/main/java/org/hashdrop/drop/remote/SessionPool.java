package org.hashdrop.drop.remote;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.camel.util.IOHelper;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.drop.folder.FolderAwayException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sessions with one server: one for each concurrent call, up to the server's limit. Logins
 * happen one at a time, so that a wrong password is tried only once.
 */
final class SessionPool {
  private static final Logger log = LoggerFactory.getLogger(SessionPool.class);

  /** Servers drop a session that idles, some after a minute. */
  private static final Duration MOST_IDLE = Duration.ofSeconds(20);

  /** How long to remember a server's limit on logins, or a refused login. */
  private static final Duration MEMORY = Duration.ofMinutes(5);

  private record Idle(RemoteSession session, long since) {}

  private final String server;
  private final ThrowingSupplier<RemoteSession, IOException> login;

  @GuardedBy("this")
  private final Deque<Idle> idle = new ArrayDeque<>();

  @GuardedBy("this")
  private int busy;

  @GuardedBy("this")
  private boolean loggingIn;

  @GuardedBy("this")
  private int limit = Integer.MAX_VALUE;

  @GuardedBy("this")
  private @Nullable FolderAwayException refusal;

  @GuardedBy("this")
  private long learntAt;

  SessionPool(String server, ThrowingSupplier<RemoteSession, IOException> login) {
    this.server = server;
    this.login = login;
  }

  /** The caller gives the session back or discards it. */
  RemoteSession borrow() throws IOException {
    return borrow(0);
  }

  /** Borrows a second session. Fails instead of deadlocking if the server allows only one. */
  RemoteSession borrowBesideOwn() throws IOException {
    return borrow(1);
  }

  private synchronized void requireMoreThan(int held) throws FolderAwayException {
    if (limit <= held) {
      throw FolderAwayException.wrongSetup(
          "the server allows only one connection, and a directory's listing does not fit in the heap; raise -Xmx");
    }
  }

  private RemoteSession borrow(int held) throws IOException {
    while (true) {
      requireMoreThan(held);
      RemoteSession ready = awaitTurn();
      if (ready != null) {
        return ready;
      }
      try {
        RemoteSession session = login.get();
        loggedIn(1);
        return session;
      } catch (IOException e) {
        requireOthersLoggedIn(e);
      } catch (RuntimeException e) {
        loggedIn(0);
        throw e;
      }
    }
  }

  /** An idle session, or null when it is the caller's turn to log in. */
  private synchronized @Nullable RemoteSession awaitTurn() throws IOException {
    while (!idle.isEmpty() && System.nanoTime() - idle.getLast().since() > MOST_IDLE.toNanos()) {
      IOHelper.close(idle.removeLast().session());
    }
    if (System.nanoTime() - learntAt > MEMORY.toNanos()) {
      limit = Integer.MAX_VALUE;
      refusal = null;
    }
    try {
      while (idle.isEmpty() && (loggingIn || busy >= limit)) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new FolderAwayException("the service is stopping", e);
    }
    if (!idle.isEmpty()) {
      busy++;
      return idle.removeFirst().session();
    }
    if (refusal != null) {
      throw refusal;
    }
    loggingIn = true;
    return null;
  }

  private synchronized void loggedIn(int sessions) {
    busy += sessions;
    loggingIn = false;
    notifyAll();
  }

  /**
   * Handles a failed login. If other sessions are open, their number is assumed to be the server's
   * limit. Otherwise the failure is thrown.
   */
  private synchronized void requireOthersLoggedIn(IOException failure) throws IOException {
    loggedIn(0);
    int standing = busy + idle.size();
    if (standing == 0) {
      if (failure instanceof FolderAwayException away && away.isWrongSetup()) {
        refusal = away;
        learntAt = System.nanoTime();
      }
      throw failure;
    }
    if (standing < limit) {
      log.info(
          "{} accepts no further login, so concurrent connections are limited to {}.",
          server,
          standing);
    }
    limit = standing;
    learntAt = System.nanoTime();
  }

  synchronized void giveBack(RemoteSession session) {
    idle.addFirst(new Idle(session, System.nanoTime()));
    loggedOut();
  }

  void discard(RemoteSession session) {
    IOHelper.close(session);
    loggedOut();
  }

  private synchronized void loggedOut() {
    busy--;
    notifyAll();
  }

  /** A later call logs in again. */
  synchronized void closeIdle() {
    idle.forEach(each -> IOHelper.close(each.session()));
    idle.clear();
  }
}
