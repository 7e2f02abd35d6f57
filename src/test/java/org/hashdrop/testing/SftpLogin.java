package org.hashdrop.testing;

import java.io.IOException;
import java.io.InputStream;
import java.security.KeyPair;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.sshd.client.ClientBuilder;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.keyverifier.AcceptAllServerKeyVerifier;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.kex.BuiltinDHFactories;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.sftp.client.SftpClient;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.client.SftpClient.DirEntry;
import org.apache.sshd.sftp.client.SftpClient.OpenMode;
import org.apache.sshd.sftp.client.SftpClientFactory;
import org.apache.sshd.sftp.client.extensions.openssh.OpenSSHPosixRenameExtension;

/**
 * One connection to Hashdrop's SFTP server, which sends exactly the requests that it is told to.
 */
public final class SftpLogin implements AutoCloseable {
  /** SFTP has one status for most failures, so only the text tells these from others. */
  public static final String FAULT_OF_THE_STORE = "(?i).*(store|bucket).*again.*";

  private static final int BLOCK = 32 * 1024;
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final SshClient SSH = SshClient.setUpDefaultClient();

  static {
    // Nothing of the developer's own is offered.
    SSH.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
    SSH.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
    SSH.setServerKeyVerifier(AcceptAllServerKeyVerifier.INSTANCE);
    SSH.setKeyExchangeFactories(List.of(ClientBuilder.DH2KEX.apply(BuiltinDHFactories.curve25519)));
    CoreModuleProperties.TCP_NODELAY.set(SSH, true);
    SSH.start();
  }

  public final ClientSession session;
  public final SftpClient sftp;

  /** {@code secret} is a password or a key pair. */
  public SftpLogin(int port, String user, Object secret) throws IOException {
    session = connect(port, user);
    try {
      if (secret instanceof KeyPair key) {
        session.addPublicKeyIdentity(key);
      } else {
        session.addPasswordIdentity((String) secret);
      }
      session.auth().verify(PATIENCE);
      sftp = SftpClientFactory.instance().createSftpClient(session);
    } catch (IOException | RuntimeException e) {
      session.close(true);
      throw e;
    }
  }

  public SftpLogin(TestService service, String user, Object secret) throws IOException {
    this(portOf(service), user, secret);
  }

  public static int portOf(TestService service) {
    return service.bean(org.hashdrop.sftp.SftpServer.class).port();
  }

  /** Not yet logged in. */
  public static ClientSession connect(int port, String user) throws IOException {
    return SSH.connect(user, "127.0.0.1", port).verify(PATIENCE).getSession();
  }

  public CloseableHandle create(String path) throws IOException {
    return sftp.open(path, OpenMode.Write, OpenMode.Create, OpenMode.Truncate);
  }

  /** Writes that range of {@code file} at its own offset. */
  public void write(CloseableHandle handle, byte[] file, int from, int to) throws IOException {
    for (int at = from; at < to; at += BLOCK) {
      sftp.write(handle, at, file, at, Math.min(BLOCK, to - at));
    }
  }

  /** A write that fails leaves the file open. */
  public void put(String path, byte[] file) throws IOException {
    CloseableHandle handle = create(path);
    write(handle, file, 0, file.length);
    handle.close();
  }

  public void putAndRename(String path, byte[] file) throws IOException {
    put(path + ".filepart", file);
    sftp.rename(path + ".filepart", path);
  }

  public void renameOver(String from, String to) throws IOException {
    sftp.getExtension(OpenSSHPosixRenameExtension.class).posixRename(from, to);
  }

  public byte[] get(String path) throws IOException {
    try (InputStream bytes = sftp.read(path)) {
      return bytes.readAllBytes();
    }
  }

  /** A folder's entries, those that are folders with a slash. */
  public List<String> list(String folder) throws IOException {
    List<String> names = new ArrayList<>();
    for (DirEntry entry : sftp.readEntries(folder)) {
      names.add(entry.getFilename() + (entry.getAttributes().isDirectory() ? "/" : ""));
    }
    return names;
  }

  /** Drops the connection, with no CLOSE for what is open. */
  public void drop() {
    session.close(true);
  }

  @Override
  public void close() {
    drop();
  }
}
