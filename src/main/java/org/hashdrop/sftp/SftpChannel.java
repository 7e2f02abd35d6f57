package org.hashdrop.sftp;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.SshException;
import org.apache.sshd.common.channel.Channel;
import org.apache.sshd.common.channel.ChannelFactory;
import org.apache.sshd.common.channel.RequestHandler;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.channel.ChannelDataReceiver;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionFactory;
import org.apache.sshd.sftp.common.SftpConstants;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * An SSH channel that runs SFTP. It splits the client's bytes into requests, and lets the client
 * send more only as those are answered.
 *
 * <p>MINA's own SFTP subsystem is not used, because it serves all of a channel's files on one
 * thread. A file that waits for a transfer slot would then block the file that holds the slot.
 */
final class SftpChannel extends ChannelSession {
  /** The largest message that OpenSSH sends or accepts, with room for a WRITE's header. */
  static final int LARGEST_MESSAGE = 257 * Sizes.KIB;

  private final Connections connections;
  private final FileServices services;
  private final UploadRoute route;
  private boolean wide;

  private SftpChannel(Connections connections, FileServices services, UploadRoute route) {
    this.connections = connections;
    this.services = services;
    this.route = route;
  }

  static ChannelFactory factory(Connections connections, FileServices services, UploadRoute route) {
    return new ChannelSessionFactory() {
      @Override
      public Channel createChannel(Session session) {
        return new SftpChannel(connections, services, route);
      }
    };
  }

  @Override
  protected void configureWindow() {
    // MINA calls this twice.
    if (!wide && connections.wideWindows().tryAcquire()) {
      wide = true;
      addCloseFutureListener(closed -> connections.wideWindows().release());
    }
    CoreModuleProperties.WINDOW_SIZE.set(
        this, (long) (wide ? Connections.WIDE_WINDOW : Connections.NARROW_WINDOW));
    super.configureWindow();
  }

  /** Resumes standard error when the window grows. MINA resumes only standard output. */
  @Override
  public void handleWindowAdjust(Buffer buffer) throws IOException {
    super.handleWindowAdjust(buffer);
    if (asyncErr != null) {
      asyncErr.onWindowExpanded();
    }
  }

  /** Refuses environment variables, since MINA would store any number of them. */
  @Override
  protected RequestHandler.Result handleEnvParsed(String name, String value) {
    return RequestHandler.Result.ReplyFailure;
  }

  @Override
  protected RequestHandler.Result handleSubsystemParsed(String request, String subsystem)
      throws IOException {
    Optional<Connections.Traffic> traffic =
        subsystem.equals(SftpConstants.SFTP_SUBSYSTEM_NAME)
            ? connections.beginSession(getSession())
            : Optional.empty();
    if (traffic.isEmpty()) {
      return RequestHandler.Result.ReplyFailure;
    }
    Client client = new Client(this, traffic.get(), connections.idleTimeout());
    Partner partner = services.partner(Logins.callerOf(getSession()));
    SftpSession session = new SftpSession(client, partner, connections, services, route);
    addCloseFutureListener(
        closed -> {
          session.end();
          connections.endSession(traffic.get());
        });
    setDataReceiver(new Requests(client, session));
    commandInstance = client;
    return prepareChannelCommand(request, client);
  }

  /** Runs on the few threads that read all connections, so it never waits. */
  private static final class Requests implements ChannelDataReceiver {
    private final Client client;
    private final SftpSession session;
    private final ByteBuffer length = ByteBuffer.allocate(Integer.BYTES);
    private @Nullable ByteBuffer message;

    Requests(Client client, SftpSession session) {
      this.client = client;
      this.session = session;
    }

    @Override
    public int data(ChannelSession channel, byte[] bytes, int start, int count) throws IOException {
      int end = start + count;
      for (int at = start; at < end; ) {
        ByteBuffer into = requireNonNullElse(message, length);
        int taken = Math.min(into.remaining(), end - at);
        into.put(bytes, at, taken);
        at += taken;
        client.received(taken);
        if (!into.hasRemaining()) {
          advance();
        }
      }
      client.releaseWindow();
      return 0;
    }

    private void advance() throws SshException {
      if (message != null) {
        session.accept(client.request(message.flip()));
        message = null;
        return;
      }
      if (client.isFlooding()) {
        throw new SshException(
            SshConstants.SSH2_DISCONNECT_BY_APPLICATION,
            "Too many SFTP requests are waiting for a response.");
      }
      int size = length.getInt(0);
      length.clear();
      if (size < Request.HEADER || size > LARGEST_MESSAGE) {
        throw new SshException(
            SshConstants.SSH2_DISCONNECT_BY_APPLICATION,
            "An SFTP request is malformed, or over 256 KiB; set a smaller buffer in the client.");
      }
      message = client.bufferFor(size);
    }

    @Override
    public void close() {
      session.end();
      client.exitWhenAnswered();
    }
  }
}
