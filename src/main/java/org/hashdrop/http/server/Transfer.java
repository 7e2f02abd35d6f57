package org.hashdrop.http.server;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.queue.ClientSpeed;
import org.hashdrop.queue.QueuedTransfer;
import org.hashdrop.queue.TransferQueue;

/**
 * The two streams of one request, metered so that other threads can see how fast its client is and
 * disconnect it. The request's own thread does all the reading and writing.
 */
public final class Transfer implements QueuedTransfer {
  /** A transfer of up to this size may use the transfer slots that long transfers cannot take. */
  static final long BRIEF_BYTES = Sizes.MIB;

  private static final String ATTRIBUTE = Transfer.class.getName();
  private static final String PARTY = ATTRIBUTE + ".party";
  private static final int LARGEST_WRITE = 64 * Sizes.KIB;
  private static final int SLOW_WRITE = 8 * Sizes.KIB;

  /**
   * A client is fast once it transfers this many bytes in a second. This is more than the kernel
   * buffers hold.
   */
  private static final long LAP = 8 * Sizes.MIB;

  private static final long FAST_LAP_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final HttpServletRequest request;
  private final HttpServletResponse response;
  private final Transfers all;
  private final ClientChannel channel;
  private final ClientSpeed speed;
  private final long declaredLength;

  private volatile boolean reading;
  private volatile boolean cut;
  private boolean bodyEnded;
  private boolean bodyBroken;
  private boolean answeredEarly;
  private long received;
  private long lapBytes;
  private long lapStart = System.nanoTime();
  private boolean wide;

  @GuardedBy("this")
  private boolean open = true;

  Transfer(HttpServletRequest request, HttpServletResponse response, Transfers all) {
    this.request = request;
    this.response = response;
    this.all = all;
    this.speed = all.queue().newSpeed();
    this.channel = (ClientChannel) request.getAttribute(ClientChannel.ATTRIBUTE);
    this.declaredLength =
        Math.max(request.getContentLengthLong(), channel.lacksBody() ? 0 : Sizes.UNKNOWN);
    this.bodyEnded = declaredLength == 0;
    request.setAttribute(ATTRIBUTE, this);
  }

  /** Queues the request with the others of {@code party}, such as an inbox. */
  @Internal
  public static void queueWith(HttpServletRequest request, String party) {
    request.setAttribute(PARTY, party);
  }

  @Internal
  @Override
  public String party() {
    return requireNonNullElse((String) request.getAttribute(PARTY), "");
  }

  /**
   * Waiting occupies a connection, and the last free connections are reserved for probes and brief
   * requests.
   */
  @Internal
  @Override
  public boolean mayWait() {
    return !all.areConnectionsScarce();
  }

  static Transfer of(HttpServletRequest request) {
    return (Transfer) request.getAttribute(ATTRIBUTE);
  }

  /** The request body. Its first read is what sends 100 Continue. */
  InputStream input() {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) {
        return bodyEnded ? -1 : readBody(into, offset, length);
      }
    };
  }

  private int readBody(byte[] into, int offset, int length) {
    int count = 0;
    beginWait(true);
    try {
      count = cut ? -1 : request.getInputStream().read(into, offset, length);
      if (count < 0 && (cut || channel.wasAbandoned())) {
        throw new EOFException("the request was ended before its body");
      }
    } catch (IOException e) {
      bodyEnded = true;
      // Tomcat has then set an error of its own.
      bodyBroken = response.getStatus() >= 400;
      throw brokenBody(e);
    } finally {
      speed.endWait(Math.max(count, 0));
    }
    bodyEnded = count < 0;
    all.received(Math.max(count, 0));
    widenIfFast(Math.max(count, 0));
    paceIfLast(count);
    return count;
  }

  /** A form's last file ends before the read that finds the end of the body. */
  private void paceIfLast(int count) {
    received += Math.max(count, 0);
    boolean last =
        declaredLength == Sizes.UNKNOWN ? count < 0 : count > 0 && received == declaredLength;
    if (last && received > BRIEF_BYTES) {
      all.finishes().awaitTurn(this);
    }
  }

  private ProblemException brokenBody(IOException cause) {
    if (cut) {
      return Problem.BUSY.because(
          "The upload was cut off because it was too slow while other requests were waiting, or because another request resumed it.",
          cause);
    }
    if (cause.getCause() instanceof SocketTimeoutException
        || cause instanceof SocketTimeoutException) {
      return Problem.TOO_SLOW.because(
          "No bytes arrived for the time that UPLOAD_HTTP_IDLE_TIMEOUT allows.", cause);
    }
    return Problem.INCOMPLETE_BODY.because(
        "The body ended before its declared end. Send it again.", cause);
  }

  /** The body's declared length, or {@link Sizes#UNKNOWN}. */
  long declaredLength() {
    return declaredLength;
  }

  /**
   * Copies {@code bytes} to the client, through a buffer that is large only if the client is fast.
   */
  void send(InputStream bytes) throws IOException {
    byte[] buffer = new byte[SLOW_WRITE];
    for (int count = bytes.read(buffer); count >= 0; count = bytes.read(buffer)) {
      writeBody(buffer, 0, count);
      buffer = wide && buffer.length < LARGEST_WRITE ? new byte[LARGEST_WRITE] : buffer;
    }
  }

  OutputStream output() {
    return new OutputStream() {
      @Override
      public void write(int one) throws IOException {
        write(new byte[] {(byte) one});
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; done += LARGEST_WRITE) {
          writeBody(bytes, offset + done, Math.min(LARGEST_WRITE, length - done));
        }
      }
    };
  }

  private void writeBody(byte[] bytes, int offset, int length) throws IOException {
    all.sending(length);
    widenIfFast(length);
    beginWait(false);
    try {
      response.getOutputStream().write(bytes, offset, length);
    } finally {
      speed.endWait(length);
    }
  }

  private void widenIfFast(int bytes) {
    lapBytes += bytes;
    if (!wide && lapBytes >= LAP) {
      wide = System.nanoTime() - lapStart < FAST_LAP_NANOS && channel.widen();
      lapBytes = 0;
      lapStart = System.nanoTime();
    }
  }

  private void beginWait(boolean forInput) {
    reading = forInput;
    speed.beginWait();
  }

  @Internal
  @Override
  public boolean isSlow() {
    return speed.isSlow();
  }

  boolean isBodyBroken() {
    return bodyBroken;
  }

  /** Makes the body end, now, with an error. Any thread may call this. */
  public synchronized void cutInput() {
    if (open) {
      cut = true;
      channel.endInput();
    }
  }

  @Internal
  @Override
  public synchronized void drop() {
    if (open) {
      channel.drop();
    }
  }

  /** Ends a slow client's transfer: an upload gets an error response, and a download is aborted. */
  @Internal
  @Override
  public void cutOff() {
    if (reading) {
      cutInput();
    } else {
      // Resetting a stream writes to its connection, which may block.
      cut = true;
      ForkJoinPool.commonPool().execute(this::drop);
    }
  }

  /** From here on the connection may carry another request. */
  synchronized void close() {
    open = false;
    all.finishes().end(this);
    if (answeredEarly || cut) {
      channel.noteUnreadBody(!cut);
    }
  }

  /**
   * Prepares for a response that may be sent before the body has ended. Closing a socket with
   * unread bytes resets it, and the client loses the response. So the channel keeps reading the
   * body.
   */
  void answerEarly() throws IOException {
    answeredEarly = !bodyEnded || cut;
    if (answeredEarly && channel.ownsConnection()) {
      response.setHeader("Connection", "close");
    } else if (answeredEarly && !cut) {
      StreamDrain.drain(request);
    }
  }

  /**
   * Repeats the abort, because an HTTP/2 stream's reader misses one that comes just before it
   * blocks.
   */
  @Internal
  @Override
  public void repeatCut() {
    if (cut && reading) {
      cutInput();
    }
  }

  @Internal
  @Override
  public boolean wasCut() {
    return cut;
  }

  /** Waits for a transfer slot of this kind, and keeps it until the transfer ends. */
  void become(TransferQueue.Kind kind) {
    all.queue().become(this, kind);
  }
}
