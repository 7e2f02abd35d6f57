package org.hashdrop.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.file.virtualfs.VirtualFileSystemFactory;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.sftp.server.SftpSubsystemFactory;

/**
 * An SFTP server on loopback whose "/" is a directory. It has one user, with a password and a key.
 */
public final class SftpServer implements AutoCloseable {
  public static final String HOST = "127.0.0.1";
  public static final String USER = "scanner";
  public static final String PASSWORD = "open-sesame-7";

  private final KeyPair hostKey = newKey();
  private final KeyPair userKey = newKey();
  private final Path root;
  private final Consumer<SshServer> customizer;
  private SshServer server;
  private int port;

  private SftpServer(Path root, Consumer<SshServer> customizer) {
    this.root = root;
    this.customizer = customizer;
  }

  public static SftpServer start(Path root) {
    return start(root, server -> {});
  }

  /** As {@link #start(Path)}; {@code customizer} sees the server before each start. */
  public static SftpServer start(Path root, Consumer<SshServer> customizer) {
    SftpServer sftp = new SftpServer(root, customizer);
    sftp.restart();
    return sftp;
  }

  /** Starts again on the same port with the same keys, stopping first if need be. */
  public synchronized void restart() {
    stop();
    server = SshServer.setUpDefaultServer();
    // The JDK has this cipher in hardware. MINA's first choice is several times slower.
    server.setCipherFactories(List.of(BuiltinCiphers.aes128ctr));
    server.setHost(HOST);
    server.setPort(port);
    server.setKeyPairProvider(KeyPairProvider.wrap(hostKey));
    server.setPasswordAuthenticator(
        (user, password, session) -> user.equals(USER) && password.equals(PASSWORD));
    server.setPublickeyAuthenticator(
        (user, key, session) ->
            user.equals(USER) && KeyUtils.compareKeys(key, userKey.getPublic()));
    server.setSubsystemFactories(List.of(new SftpSubsystemFactory()));
    try {
      server.setFileSystemFactory(new VirtualFileSystemFactory(Files.createDirectories(root)));
      customizer.accept(server);
      server.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    port = server.getPort();
  }

  /** Drops every connection and refuses new ones. */
  public synchronized void stop() {
    if (server != null) {
      try {
        server.stop(true);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      server = null;
    }
  }

  public Path root() {
    return root;
  }

  public synchronized int port() {
    return port;
  }

  /** The address of {@code path}, which starts with a slash. It holds the user but no password. */
  public String url(String path) {
    return "sftp://" + USER + "@" + HOST + ":" + port() + path;
  }

  /** The host key's fingerprint, as SHA256:... */
  public String fingerprint() {
    return KeyUtils.getFingerPrint(hostKey.getPublic());
  }

  /** This server's line in a known_hosts file. */
  public String knownHostsLine() {
    return "[" + HOST + "]:" + port() + " " + PublicKeyEntry.toString(hostKey.getPublic());
  }

  /** Writes the user's private key to {@code file} in OpenSSH's format, and returns the file. */
  public Path writePrivateKey(Path file) throws IOException, GeneralSecurityException {
    try (OutputStream out = Files.newOutputStream(file)) {
      OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(userKey, USER, null, out);
    }
    return file;
  }

  @Override
  public void close() {
    stop();
  }

  private static KeyPair newKey() {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(256);
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JVM has P-256", e);
    }
  }
}
