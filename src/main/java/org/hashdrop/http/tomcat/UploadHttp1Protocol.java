package org.hashdrop.http.tomcat;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.coyote.Processor;
import org.apache.coyote.UpgradeProtocol;
import org.apache.coyote.http11.Http11NioProtocol;
import org.apache.coyote.http2.Http2Protocol;
import org.apache.tomcat.util.net.NioChannel;
import org.apache.tomcat.util.net.NioEndpoint.NioSocketWrapper;
import org.apache.tomcat.util.net.SocketWrapperBase;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/** Tomcat's HTTP/1.1, with a way to end a connection that another thread is blocked on. */
@Internal
public class UploadHttp1Protocol extends Http11NioProtocol {
  private static final int WIDE_BUFFER = 128 * Sizes.KIB;
  private static final int MOST_WIDENED = 12;

  private final List<UpgradeProtocol> added = new ArrayList<>();
  private final AtomicInteger streams = new AtomicInteger();
  private @Nullable UpgradeProtocol http2;

  @GuardedBy("this")
  private final Set<SocketWrapperBase<NioChannel>> widened = new HashSet<>();

  /**
   * Tomcat gives each response a byte buffer and a character buffer of this size. The character
   * buffer is hardly used, so {@link ConnectionValve} restores the usual size only for the bytes.
   */
  @Override
  public int getDesiredBufferSize() {
    return 512;
  }

  /** Replaces the HTTP/2 protocol that Spring adds, before or after this call. */
  void replaceHttp2(UpgradeProtocol protocol) {
    http2 = protocol;
  }

  @Override
  public void addUpgradeProtocol(UpgradeProtocol protocol) {
    added.add(protocol);
  }

  @Override
  public UpgradeProtocol[] findUpgradeProtocols() {
    return added.stream()
        .map(each -> each instanceof Http2Protocol && http2 != null ? http2 : each)
        .toArray(UpgradeProtocol[]::new);
  }

  @Override
  public void init() throws Exception {
    Stream.of(findUpgradeProtocols()).forEach(super::addUpgradeProtocol);
    super.init();
  }

  /** Counts the requests on HTTP/2 connections, each of which costs as much as a connection. */
  void countStreams(int change) {
    streams.addAndGet(change);
  }

  /** Makes reads end as if the client had stopped sending. A response can still be written. */
  void endInput(String connectionId) {
    find(connectionId).ifPresent(UploadHttp1Protocol::shutDownInput);
  }

  void drop(String connectionId) {
    find(connectionId).ifPresent(SocketWrapperBase::close);
  }

  /** Takes the socket away from Tomcat, which forgets the connection as if it had closed. */
  Optional<SocketChannel> detach(String connectionId) throws IOException {
    NioSocketWrapper wrapper = (NioSocketWrapper) find(connectionId).orElse(null);
    if (wrapper == null) {
      return Optional.empty();
    }
    wrapper.flush(true);
    NioChannel channel = wrapper.getSocket();
    SocketChannel socket = channel.getIOChannel();
    if (socket == null) {
      return Optional.empty();
    }
    SocketChannel closed = SocketChannel.open();
    closed.close();
    channel.reset(closed, wrapper);
    SelectionKey key = socket.keyFor(wrapper.getPoller().getSelector());
    if (key != null) {
      key.cancel();
    }
    wrapper.close();
    return Optional.of(socket);
  }

  /**
   * Gives a connection with a fast transfer larger socket buffers, which saves most of its system
   * calls. Only a few get them, since all would not fit the heap. Called on the request's thread.
   */
  boolean widen(String connectionId) {
    Optional<SocketWrapperBase<NioChannel>> socket =
        find(connectionId).filter(this::claimWideBuffers);
    socket.ifPresent(chosen -> chosen.getSocketBufferHandler().expand(WIDE_BUFFER));
    return socket.isPresent();
  }

  private synchronized boolean claimWideBuffers(SocketWrapperBase<NioChannel> socket) {
    widened.removeIf(SocketWrapperBase::isClosed);
    return widened.contains(socket) || (widened.size() < MOST_WIDENED && widened.add(socket));
  }

  boolean areConnectionsScarce() {
    return getConnectionCount() + streams.get() > getMaxConnections() - getMaxConnections() / 8;
  }

  /** The ids of the connections on which nothing happens until the client sends more. */
  Set<String> idleConnections() {
    return getEndpoint().getConnections().stream()
        .filter(UploadHttp1Protocol::isIdle)
        .map(UploadHttp1Protocol::idOf)
        .collect(Collectors.toSet());
  }

  private static boolean isIdle(SocketWrapperBase<NioChannel> socket) {
    boolean onThread = socket.getLock().isLocked();
    boolean goesOn =
        socket.getCurrentProcessor() instanceof Processor processor
            && (processor.isAsync() || processor.isUpgrade());
    return !onThread && !goesOn && !hasUnreadBytes(socket.getSocket().getIOChannel());
  }

  /** Under heavy load, a request can wait seconds for its thread to start. */
  private static boolean hasUnreadBytes(@Nullable SocketChannel channel) {
    try {
      return channel != null && channel.socket().getInputStream().available() > 0;
    } catch (IOException closing) {
      return false;
    }
  }

  private static String idOf(SocketWrapperBase<NioChannel> socket) {
    return socket.getServletConnection("HTTP/1.1", "").getConnectionId();
  }

  private static void shutDownInput(SocketWrapperBase<NioChannel> socket) {
    try {
      var channel = socket.getSocket().getIOChannel();
      if (channel != null) {
        channel.shutdownInput();
      }
    } catch (IOException closing) {
      socket.close();
    }
  }

  private Optional<SocketWrapperBase<NioChannel>> find(String connectionId) {
    return getEndpoint().getConnections().stream()
        .filter(socket -> idOf(socket).equals(connectionId))
        .findAny();
  }
}
