package org.hashdrop.sftp;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.security.KeyPair;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.sshd.common.file.nonefs.NoneFileSystemFactory;
import org.apache.sshd.common.global.KeepAliveHandler;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.ServerBuilder;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.global.NoMoreSessionsHandler;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.settings.SftpSettings;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/** Listens for SSH connections, and offers them SFTP and nothing else. */
@Internal
@Component
@Lazy
@ConditionalOnWebApplication
@ConditionalOnProperty("upload.sftp.port")
public final class SftpServer {
  /** The software name in the server's SSH identification string. */
  static final String SOFTWARE = "Hashdrop";

  private static final int LOGIN_TRIES = 10;

  private final SftpSettings settings;
  private final ListenAddress address;
  private final HostKey hostKey;
  private final Logins logins;
  private final FileServices services;
  private final long heap;
  private @Nullable Running running;

  private record Running(SshServer ssh, Connections connections, String fingerprints) {}

  SftpServer(
      SftpSettings settings,
      ListenAddress address,
      HostKey hostKey,
      Logins logins,
      FileServices services,
      BufferBudget budget) {
    this.settings = settings;
    this.address = address;
    this.hostKey = hostKey;
    this.logins = logins;
    this.services = services;
    this.heap = settings.shareOf(budget.spareHeap());
  }

  synchronized void start(UploadRoute route) throws IOException {
    SetupException.require(running == null, "Only one route can read from sftp-server:inboxes.");
    address.requireOwnPort();
    List<KeyPair> keys = hostKey.readOrMake();
    Connections connections = new Connections(settings, heap);
    SshServer ssh =
        ServerAlgorithms.offerCurrent(ServerBuilder.builder())
            .channelFactories(List.of(SftpChannel.factory(connections, services, route)))
            .globalRequestHandlers(
                List.of(KeepAliveHandler.INSTANCE, NoMoreSessionsHandler.INSTANCE))
            .fileSystemFactory(NoneFileSystemFactory.INSTANCE)
            .build();
    ssh.setKeyPairProvider(KeyPairProvider.wrap(keys));
    ssh.addSessionListener(connections);
    logins.install(ssh);
    configure(ssh);
    running = new Running(ssh, connections, HostKey.fingerprints(keys));
    try {
      ssh.start();
    } catch (IOException e) {
      stop();
      throw address.unusable(e);
    }
  }

  private void configure(SshServer ssh) {
    ssh.setHost(address.host());
    ssh.setPort(address.port());
    CoreModuleProperties.SERVER_IDENTIFICATION.set(ssh, SOFTWARE);
    CoreModuleProperties.TCP_NODELAY.set(ssh, true);
    CoreModuleProperties.SOCKET_KEEPALIVE.set(ssh, true);
    CoreModuleProperties.SOCKET_BACKLOG.set(ssh, 1024);
    CoreModuleProperties.AUTH_TIMEOUT.set(ssh, Connections.LOGIN_TIME);
    CoreModuleProperties.MAX_AUTH_REQUESTS.set(ssh, LOGIN_TRIES);
    // At this limit MINA closes the whole connection, so it is set above Hashdrop's own limit.
    CoreModuleProperties.MAX_CONCURRENT_CHANNELS.set(ssh, 2 * Connections.SESSIONS_OF_CONNECTION);
    // MINA's own limit would also end a connection that waits for a long commit.
    CoreModuleProperties.IDLE_TIMEOUT.set(ssh, Duration.ZERO);
    CoreModuleProperties.NIO2_MIN_WRITE_TIMEOUT.set(ssh, settings.idleTimeout());
  }

  synchronized void stop() throws IOException {
    if (running != null) {
      running.ssh().stop(true);
      running.connections().close();
      running = null;
    }
  }

  /** The port that it listens on, which differs from the setting if that is 0. */
  public synchronized int port() {
    return requireNonNull(running, "the SFTP server is not running").ssh().getPort();
  }

  /** Its address and host key, if it is running. */
  public synchronized Optional<String> describe() {
    return Optional.ofNullable(running)
        .map(server -> address.url(port()) + ", host key " + server.fingerprints());
  }
}
