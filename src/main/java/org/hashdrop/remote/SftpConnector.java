package org.hashdrop.remote;

import com.google.common.base.Throwables;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.UnresolvedAddressException;
import java.security.KeyPair;
import java.security.PublicKey;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.sftp.client.SftpClient;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.jspecify.annotations.Nullable;

/** Opens SFTP sessions to one server. Each login tries the key once, and the password once. */
@Internal
public final class SftpConnector implements Closeable {
  /** The SSH window size, which is also how far each download reads ahead in memory. */
  private static final long WINDOW_BYTES = 1024 * 1024;

  private final SshLogin login;
  private final TrustedHostKeys hostKeys;
  private final SshClient ssh = SshClient.setUpDefaultClient();
  private volatile @Nullable PublicKey refusedKey;

  /** Does not connect yet. */
  public SftpConnector(SshLogin login) {
    this.login = login;
    this.hostKeys = new TrustedHostKeys(login);
    // Only the settings count, not what is in ~/.ssh.
    ssh.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
    ssh.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
    ssh.setServerKeyVerifier(
        (session, address, key) -> {
          refusedKey = hostKeys.trusts(key) ? null : key;
          return refusedKey == null;
        });
    SshAlgorithms.choose(ssh, login.legacy());
    CoreModuleProperties.IDLE_TIMEOUT.set(ssh, login.timeout());
    CoreModuleProperties.HEARTBEAT_INTERVAL.set(ssh, login.timeout().dividedBy(4));
    CoreModuleProperties.HEARTBEAT_NO_REPLY_MAX.set(ssh, 3);
    CoreModuleProperties.WINDOW_SIZE.set(ssh, WINDOW_BYTES);
    CoreModuleProperties.TCP_NODELAY.set(ssh, true);
    CoreModuleProperties.NIO_WORKERS.set(ssh, 2);
    CoreModuleProperties.PASSWORD_PROMPTS.set(ssh, 1);
    ssh.start();
  }

  /**
   * Connects and logs in. The caller closes the client's session. A server has host keys of several
   * types, and any of them may be the trusted one, so each type is requested in turn.
   */
  public synchronized SftpClient connect() throws IOException {
    List<KeyPair> keys = readKeys(login);
    Set<String> shown = new LinkedHashSet<>();
    while (true) {
      refusedKey = null;
      try {
        return logIn(keys);
      } catch (IOException e) {
        PublicKey key = refusedKey;
        if (key == null) {
          throw explain(e);
        }
        if (!shown.add(TrustedHostKeys.fingerprint(key))) {
          throw new LoginRefused(
              "its host key %s is not trusted; if that is the right one, put it in %s"
                  .formatted(String.join(" or ", shown), login.variables().hostKeys()));
        }
        SshAlgorithms.askLastFor(ssh, KeyUtils.getKeyType(key));
      } catch (IllegalStateException | UnresolvedAddressException e) {
        throw new IOException(
            e instanceof UnresolvedAddressException
                ? "its host name is not known"
                : e.getMessage());
      }
    }
  }

  /**
   * Reads the login's private keys. The error leaves out the file's name, because a user may have
   * put the key itself in that setting.
   */
  public static List<KeyPair> readKeys(SshLogin login) throws LoginRefused {
    if (login.keyFile().isEmpty()) {
      return List.of();
    }
    List<KeyPair> keys = KeyFiles.read(login.keyFile(), login.passphrase());
    if (!keys.isEmpty()) {
      return keys;
    }
    throw new LoginRefused(
        "%s must name a readable private key, with its passphrase, if it has one, in %s"
            .formatted(login.variables().keyFile(), login.variables().passphrase()));
  }

  private SftpClient logIn(List<KeyPair> keys) throws IOException {
    ServerUrl url = login.url();
    ClientSession session =
        ssh.connect(url.user(), url.hostName(), url.port()).verify(login.timeout()).getSession();
    try {
      keys.forEach(session::addPublicKeyIdentity);
      session.setUserAuthFactories(
          OnePasswordTry.after(UserAuthPublicKeyFactory.INSTANCE, !login.password().isEmpty()));
      if (!login.password().isEmpty()) {
        session.addPasswordIdentity(login.password());
      }
      session.auth().verify(login.timeout());
      return new HandleCheckingClient(session);
    } catch (IOException | RuntimeException e) {
      session.close(true);
      throw e;
    }
  }

  private IOException explain(IOException failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      String words = String.valueOf(cause.getMessage());
      if (cause instanceof UnresolvedAddressException) {
        return new IOException("its host name is not known");
      }
      if (words.startsWith("Unable to negotiate")) {
        return new LoginRefused(
            "it has no algorithm in common with Hashdrop (%s)%s"
                .formatted(
                    Json.quote(
                        words.replaceFirst(
                            "(?s).* for (.*?) \\(client.*server: (.*)\\).*", "$1: $2")),
                    login.legacy()
                        ? ""
                        : "; if the server cannot be upgraded, set "
                            + login.variables().legacy()
                            + "=true"));
      }
      if (words.matches(
          "(?is).*(no more authentication methods|too many authentication failures).*")) {
        return new LoginRefused(
            "the login was refused; check the user, and %s or %s"
                .formatted(login.variables().password(), login.variables().keyFile()));
      }
    }
    return failure;
  }

  @Override
  public void close() {
    ssh.stop();
  }
}
