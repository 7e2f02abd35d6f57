package org.hashdrop.sftp;

import static java.util.Objects.requireNonNull;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_CLOSE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_OPEN;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.queue.ClientSpeed;
import org.hashdrop.queue.QueuedTransfer;
import org.hashdrop.queue.TransferQueue;
import org.jspecify.annotations.Nullable;

/**
 * A file from its OPEN to its CLOSE. It has its own thread and a transfer slot. After a failure it
 * releases the slot, and responds to every request with that failure.
 */
abstract class OpenFile implements SftpSession.Handle, QueuedTransfer {
  final SftpSession session;
  final InboxPath path;

  /** An empty element wakes the thread. */
  private final BlockingQueue<Optional<Request>> requests = new LinkedBlockingQueue<>();

  private final CountDownLatch closed = new CountDownLatch(1);
  private final ClientSpeed speed;
  private volatile boolean closing;
  private volatile boolean cut;
  private volatile boolean sending;
  private boolean abandoned;
  private volatile boolean hasAllRequests;

  /** The request that is being served, until it is answered. */
  private @Nullable Request current;

  OpenFile(SftpSession session, InboxPath path) {
    this.session = session;
    this.path = path;
    speed = session.services.queue().newSpeed();
  }

  /** Finds the file, and makes the checks that are possible before waiting for a transfer slot. */
  abstract void lookUp();

  /** Serves requests up to CLOSE, which it leaves unanswered. */
  abstract void transfer() throws Exception;

  /** Logs and counts a failure, unless the code that raised it has already done so. */
  abstract ProblemException report(Exception failure);

  /** The file's current attributes, or empty unless it is being written. */
  Optional<FileFacts> writtenSoFar() {
    return Optional.empty();
  }

  /** Runs in the order of the session's requests, so that the next one finds the file open. */
  final void prepare() {
    try {
      session.services.queue().requireOpen();
      lookUp();
    } catch (RuntimeException e) {
      throw report(e);
    }
  }

  final void run(Request open) {
    TransferQueue queue = session.services.queue();
    current = open;
    ProblemException failure = null;
    try {
      // Like a body of unknown length, an upload may turn out to be long.
      queue.enter(this, TransferQueue.Kind.LONG);
      answer(request -> request.answerHandle(session.register(this)), 0);
      transfer();
      finish();
      answer(Request::answerOk, 0);
      closeSucceeded();
    } catch (Exception e) {
      failure = report(e);
    } finally {
      queue.leave(this);
    }
    if (failure != null) {
      refuseUntilClosed(failure);
    }
  }

  private void refuseUntilClosed(ProblemException failure) {
    BiConsumer<Request, ProblemException> refusal = Request::answerFailure;
    while (!abandoned) {
      Request request = current != null ? current : take(Duration.ofDays(1));
      if (request != null && (request.type == SSH_FXP_OPEN || request.type == SSH_FXP_CLOSE)) {
        if (request.type == SSH_FXP_CLOSE) {
          closeFailed(failure);
        }
        finish();
        refusal.accept(request, failure);
        return;
      }
      if (request != null) {
        current = null;
        refusal.accept(request, failure);
        refusal = Request::answerFailureAgain;
      }
    }
    finish();
  }

  /** Called after a successful CLOSE, while the file still has its transfer slot. */
  void closeSucceeded() {}

  void closeFailed(ProblemException failure) {}

  /**
   * Removes the file from the session. This comes before the response, since the client may then
   * open its next file immediately.
   */
  private void finish() {
    session.closed(this);
    closed.countDown();
  }

  /** Waits for the next request, which the caller must {@link #answer} unless it fails. */
  final Request next() {
    speed.beginWait();
    Request request = cut ? null : take(session.connections.idleTimeout());
    speed.endWait(request == null ? 0 : request.length());
    if (request != null) {
      return request;
    }
    if (abandoned) {
      throw Problem.INCOMPLETE_BODY.because(
          "The connection ended before the file was closed. Send it again.");
    }
    throw cut
        ? Problem.BUSY.because(
            "The transfer was aborted because it was too slow while others were waiting.")
        : Problem.TOO_SLOW.because(
            "The file was open but idle for longer than UPLOAD_SFTP_IDLE_TIMEOUT.");
  }

  private @Nullable Request take(Duration patience) {
    try {
      Optional<Request> next = requests.poll(patience.toNanos(), TimeUnit.NANOSECONDS);
      current = next == null ? null : next.orElse(null);
      abandoned =
          current == null && hasAllRequests && requests.stream().allMatch(Optional::isEmpty);
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      abandoned = true;
    }
    return current;
  }

  /**
   * Responds to the current request. {@code bytes} is how much of the file the response carries.
   */
  final void answer(Consumer<Request> how, int bytes) {
    Request request = requireNonNull(current);
    current = null;
    sending = true;
    speed.beginWait();
    how.accept(request);
    speed.endWait(bytes);
    sending = false;
    session.services.queue().noteProgress();
  }

  @Override
  public final void accept(Request request) {
    closing = request.type == SSH_FXP_CLOSE;
    requests.add(Optional.of(request));
  }

  final void awaitIfClosing() {
    if (closing) {
      Uninterruptibles.awaitUninterruptibly(closed);
    }
  }

  final void abandon() {
    hasAllRequests = true;
    requests.add(Optional.empty());
  }

  @Override
  public final String party() {
    return session.partner.party();
  }

  @Override
  public final boolean isSlow() {
    return speed.isSlow();
  }

  @Override
  public final void cutOff() {
    cut = true;
    requests.add(Optional.empty());
  }

  /** Disconnects a client that is not reading responses, since it cannot receive the error. */
  @Override
  public final void repeatCut() {
    if (cut && sending) {
      drop();
    }
  }

  @Override
  public final boolean wasCut() {
    return cut;
  }

  @Override
  public final void drop() {
    session.client.drop();
  }
}
