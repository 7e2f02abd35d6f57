package org.hashdrop.store.embedded;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.UnresolvedAddressException;
import java.security.PublicKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Set;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.SshException;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.digest.BuiltinDigests;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.sftp.client.SftpClient;
import org.hashdrop.content.SetupException;
import org.hashdrop.store.embedded.Volume.AwayException;
import org.jspecify.annotations.Nullable;

/** One SFTP session that all requests share. It is opened on demand, and again after it breaks. */
final class SftpConnection implements Closeable {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration ANSWER_TIMEOUT = Duration.ofSeconds(60);

  /** Also how far each download reads ahead, in memory. */
  private static final long WINDOW_BYTES = 512 * 1024;

  private final SftpTarget target;
  private final SshClient ssh = SshClient.setUpDefaultClient();
  private volatile @Nullable PublicKey refusedKey;
  private @Nullable SftpClient client;
  private @Nullable AwayException lastFailure;
  private long failedAt;

  SftpConnection(SftpTarget target) {
    this.target = target;
    // Only the settings count, not what is in ~/.ssh.
    ssh.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
    ssh.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
    ssh.setServerKeyVerifier(
        (session, address, key) -> {
          boolean known = fingerprint(key).equals(target.hostKey());
          refusedKey = known ? null : key;
          return known;
        });
    CoreModuleProperties.IDLE_TIMEOUT.set(ssh, ANSWER_TIMEOUT);
    CoreModuleProperties.HEARTBEAT_INTERVAL.set(ssh, ANSWER_TIMEOUT.dividedBy(4));
    CoreModuleProperties.HEARTBEAT_NO_REPLY_MAX.set(ssh, 3);
    CoreModuleProperties.WINDOW_SIZE.set(ssh, WINDOW_BYTES);
    CoreModuleProperties.TCP_NODELAY.set(ssh, true);
    CoreModuleProperties.NIO_WORKERS.set(ssh, 2);
    ssh.start();
  }

  SftpTarget target() {
    return target;
  }

  /** The open client. A wrong host key or login is a {@link SetupException}. */
  SftpClient client() throws AwayException {
    long askedAt = System.nanoTime();
    synchronized (this) {
      if (client != null && client.isOpen() && !client.isClosing()) {
        return client;
      }
      // Those who waited for an attempt share its result.
      if (lastFailure != null && failedAt - askedAt > 0) {
        throw new AwayException(String.valueOf(lastFailure.getMessage()), lastFailure);
      }
      if (client != null) {
        client.getSession().close(true);
        client = null;
      }
      try {
        client = connect();
        return client;
      } catch (IOException | IllegalStateException | UnresolvedAddressException e) {
        lastFailure = away(e);
        failedAt = System.nanoTime();
        throw lastFailure;
      }
    }
  }

  /** Drops a session that failed, so that the next request opens a new one. */
  AwayException broken(SftpClient failed, Exception cause) {
    failed.getSession().close(true);
    return away(cause);
  }

  private AwayException away(Exception cause) {
    return new AwayException(target + " does not answer (" + cause.getMessage() + ")", cause);
  }

  /** A server has host keys of several types, and the fingerprint may be that of any of them. */
  private SftpClient connect() throws IOException {
    Set<String> shown = new LinkedHashSet<>();
    while (true) {
      refusedKey = null;
      try {
        return logIn();
      } catch (IOException e) {
        PublicKey key = refusedKey;
        if (key == null) {
          throw e;
        }
        SetupException.require(
            shown.add(fingerprint(key)),
            "The host key of %s is %s, not the one in upload.embedded.sftp-host-key."
                .formatted(target, String.join(" or ", shown)));
        askLastFor(KeyUtils.getKeyType(key));
      }
    }
  }

  private void askLastFor(String keyType) {
    var algorithms = new ArrayList<>(ssh.getSignatureFactories());
    algorithms.sort(
        Comparator.comparing(each -> KeyUtils.getCanonicalKeyType(each.getName()).equals(keyType)));
    ssh.setSignatureFactories(algorithms);
  }

  private SftpClient logIn() throws IOException {
    ClientSession session =
        ssh.connect(target.url().getUserInfo(), target.url().getHost(), target.port())
            .verify(CONNECT_TIMEOUT)
            .getSession();
    try {
      if (target.password() != null) {
        session.addPasswordIdentity(target.password());
      }
      target.keys().forEach(session::addPublicKeyIdentity);
      session.auth().verify(CONNECT_TIMEOUT);
      return new HandleCheckingClient(session);
    } catch (IOException | RuntimeException e) {
      session.close(true);
      if (e instanceof SshException refusal
          && refusal.getDisconnectCode()
              == SshConstants.SSH2_DISCONNECT_NO_MORE_AUTH_METHODS_AVAILABLE) {
        throw new SetupException(
            "%s refused the login; check the user and upload.embedded.%s."
                .formatted(target, target.keys().isEmpty() ? "sftp-password" : "sftp-key-file"));
      }
      throw e;
    }
  }

  private static String fingerprint(PublicKey key) {
    return KeyUtils.getFingerPrint(BuiltinDigests.sha256, key);
  }

  @Override
  public void close() {
    ssh.stop();
  }
}
