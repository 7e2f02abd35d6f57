package org.hashdrop.sftp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.io.IoInputStream;
import org.apache.sshd.common.io.IoOutputStream;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.server.Environment;
import org.apache.sshd.server.ExitCallback;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.command.AsyncCommand;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/** The client of one SFTP session. Any thread may send it a response. */
final class Client implements AsyncCommand {
  /**
   * Limits the heap that pending requests use. paramiko fills the SSH window with READs, and 2 MiB
   * hold 36,800 of them.
   */
  private static final int MOST_UNANSWERED = 40_000;

  private static final int LARGE_REQUEST = 16 * Sizes.KIB;
  private static final int LARGEST_BLOCK = 128 * Sizes.KIB;

  private final ChannelSession channel;
  private final Connections.Traffic traffic;
  private final Duration patience;
  private final String software;
  private final Object sending = new Object();
  private volatile @Nullable IoOutputStream answers;
  private volatile @Nullable IoOutputStream errors;
  private volatile @Nullable ExitCallback exit;

  @GuardedBy("this")
  private final Deque<ByteBuffer> spareBuffers = new ArrayDeque<>();

  /** Bytes received that have not yet been credited back to the client's SSH window. */
  @GuardedBy("this")
  private long owed;

  /** Bytes of the request that is still arriving. */
  @GuardedBy("this")
  private long arriving;

  @GuardedBy("this")
  private long unansweredBytes;

  @GuardedBy("this")
  private int unansweredRequests;

  @GuardedBy("this")
  private boolean hasSentAll;

  Client(ChannelSession channel, Connections.Traffic traffic, Duration patience) {
    this.channel = channel;
    this.traffic = traffic;
    this.patience = patience;
    software = Ascii.toLowerCase(channel.getSession().getClientVersion());
  }

  /** True for paramiko and clients built on it, which ignore the response to CLOSE. */
  boolean ignoresFailedClose() {
    return software.contains("paramiko");
  }

  synchronized boolean isFlooding() {
    return unansweredRequests > MOST_UNANSWERED;
  }

  synchronized void received(int bytes) {
    owed += bytes;
    arriving += bytes;
  }

  /**
   * Returns a buffer for a request. Reusing large buffers halves the garbage of a large upload. A
   * session keeps at most one SSH window's worth of them.
   */
  synchronized ByteBuffer bufferFor(int length) {
    if (length < LARGE_REQUEST) {
      return ByteBuffer.allocate(length);
    }
    ByteBuffer spare = spareBuffers.poll();
    return spare != null && spare.capacity() == length
        ? spare.clear()
        : ByteBuffer.allocate(length);
  }

  /** How much a WRITE or a READ should carry, for the clients that ask. */
  int bestBlock() {
    return (int) Math.min(LARGEST_BLOCK, channel.getLocalWindow().getMaxSize() / 3);
  }

  /** The bytes that were received since the last request make up this one. */
  synchronized Request request(ByteBuffer message) {
    arriving = 0;
    unansweredBytes += Integer.BYTES + message.capacity();
    unansweredRequests++;
    traffic.requestArrived();
    return new Request(this, message);
  }

  /**
   * Credits bytes back to the client's SSH window. A request may be larger than the window, so its
   * bytes are credited as they arrive, unless many bytes are still unanswered. An OPEN that is
   * waiting for a transfer slot must not block this request, since it may depend on it.
   */
  void releaseWindow() throws IOException {
    long free;
    synchronized (this) {
      long kept = unansweredBytes + (unansweredBytes < LARGE_REQUEST ? 0 : arriving);
      free = Math.max(0, owed - kept);
      owed -= free;
    }
    if (free > 0) {
      channel.getLocalWindow().release(free);
    }
  }

  /**
   * Waits until the response is written, or else closes the connection. The request's buffer is
   * then reused.
   */
  void answer(ByteBuffer request, Buffer message) {
    send(answers, message);
    boolean last;
    synchronized (this) {
      unansweredBytes -= Integer.BYTES + request.capacity();
      if (request.capacity() >= LARGE_REQUEST) {
        spareBuffers.push(request);
      }
      unansweredRequests--;
      last = hasSentAll && unansweredBytes == 0;
    }
    traffic.requestAnswered();
    if (last) {
      requireNonNull(exit).onExit(0);
    }
    try {
      releaseWindow();
    } catch (IOException gone) {
      channel.close(true);
    }
  }

  /**
   * Writes the reason to standard error for OpenSSH and PuTTY, which show that stream but hide the
   * text of an SFTP status.
   */
  void explain(String reason) {
    if (software.contains("openssh") || software.contains("putty")) {
      String line = CharMatcher.javaIsoControl().replaceFrom(reason, ' ') + "\n";
      send(errors, new ByteArrayBuffer(line.getBytes(UTF_8)));
    }
  }

  private void send(@Nullable IoOutputStream stream, Buffer bytes) {
    synchronized (sending) {
      try {
        if (channel.isOpen()) {
          requireNonNull(stream).writeBuffer(bytes).verify(patience);
        }
      } catch (IOException | RuntimeException notTaken) {
        if (channel.isOpen()) {
          drop();
        }
      }
    }
  }

  void exitWhenAnswered() {
    synchronized (this) {
      if (hasSentAll) {
        return;
      }
      hasSentAll = true;
      if (unansweredBytes > 0) {
        return;
      }
    }
    requireNonNull(exit).onExit(0);
  }

  void disconnect(String reason) {
    Connections.disconnect(
        channel.getSession(), SshConstants.SSH2_DISCONNECT_BY_APPLICATION, reason);
  }

  void drop() {
    channel.getSession().close(true);
  }

  @Override
  public void setIoOutputStream(IoOutputStream stream) {
    answers = stream;
  }

  @Override
  public void setIoErrorStream(IoOutputStream stream) {
    errors = stream;
  }

  @Override
  public void setExitCallback(ExitCallback callback) {
    exit = callback;
  }

  // These are unused: SftpChannel passes on the requests, and tells the session when it ends.

  @Override
  public void setIoInputStream(IoInputStream unused) {}

  @Override
  public void setInputStream(InputStream unused) {}

  @Override
  public void setOutputStream(OutputStream unused) {}

  @Override
  public void setErrorStream(OutputStream unused) {}

  @Override
  public void start(ChannelSession started, Environment unused) {}

  @Override
  public void destroy(ChannelSession ended) {}
}
