package org.hashdrop.drop.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.jcraft.jsch.ChannelSftp;
import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.Session;
import com.jcraft.jsch.SftpATTRS;
import com.jcraft.jsch.SftpException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.apache.camel.CamelContext;
import org.apache.camel.component.file.remote.SftpConfiguration;
import org.apache.camel.component.file.remote.SftpEndpoint;
import org.apache.camel.component.file.remote.SftpOperations;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.FolderAwayException;
import org.jspecify.annotations.Nullable;

/**
 * SFTP. camel-ftp sets up the login, but files are handled on its channel directly: its own
 * operations hold a whole listing in memory, have no lstat, and read names as patterns.
 */
final class SftpSession implements RemoteSession {
  private static final Pattern WILDCARD = Pattern.compile("[\\\\*?]");

  /** Reads of 32 KiB that may be under way at once. */
  private static final int READS_AHEAD = 32;

  private final Session session;
  private final ChannelSftp channel;
  private final String root;

  SftpSession(RemoteUrl url, RemoteSettings settings, CamelContext camel) throws IOException {
    session = newSession(url, settings, camel);
    PinnedHostKeys hostKeys =
        new PinnedHostKeys(settings.hostKeys(), session.getHostKeyRepository());
    session.setHostKeyRepository(hostKeys);
    session.setDaemonThread(true);
    try {
      session.connect(settings.timeoutMillis());
      channel = (ChannelSftp) session.openChannel("sftp");
      channel.connect(settings.timeoutMillis());
      channel.setFilenameEncoding(ISO_8859_1);
      channel.setBulkRequests(READS_AHEAD);
      root = url.pathFrom(RemoteSession.fromWire(channel.getHome()));
    } catch (JSchException | SftpException e) {
      session.disconnect();
      throw explain(e, hostKeys.rejected());
    }
  }

  private static Session newSession(RemoteUrl url, RemoteSettings settings, CamelContext camel)
      throws FolderAwayException {
    SftpConfiguration login = new SftpConfiguration();
    login.setHost(url.hostName());
    login.setPort(url.port());
    login.setUsername(url.user());
    login.setPassword(url.passwordOr(settings));
    login.setPrivateKeyFile(settings.keyFile());
    login.setPrivateKeyPassphrase(settings.keyPassphrase());
    login.setPreferredAuthentications(
        url.passwordOr(settings).isEmpty()
            ? "publickey"
            : "publickey,password,keyboard-interactive");
    login.setKnownHostsFile(settings.knownHosts().isEmpty() ? null : settings.knownHosts());
    login.setUseUserKnownHostsFile(settings.hostKeys().isEmpty());
    login.setStrictHostKeyChecking("yes");
    login.setServerAliveInterval(settings.timeoutMillis() / 2 + 1);
    login.setServerAliveCountMax(1);
    SftpEndpoint endpoint = new SftpEndpoint();
    endpoint.setCamelContext(camel);
    endpoint.setConfiguration(login);
    try {
      Session session =
          new SftpOperations() {
            Session create() throws JSchException {
              setEndpoint(endpoint);
              return createSession(login);
            }
          }.create();
      // More tries of the same password would only get the user locked out.
      session.setConfig("NumberOfPasswordPrompts", "1");
      return session;
    } catch (JSchException quotesTheKey) {
      throw FolderAwayException.wrongSetup(
          "UPLOAD_DROP_REMOTE_KEY_FILE is not a private key that UPLOAD_DROP_REMOTE_KEY_PASSPHRASE opens");
    }
  }

  private static FolderAwayException explain(Exception failure, @Nullable String rejectedKey) {
    if (rejectedKey != null) {
      return FolderAwayException.wrongSetup(
          "its host key "
              + rejectedKey
              + " is not trusted; if that is the right one, add it to UPLOAD_DROP_REMOTE_HOST_KEYS");
    }
    return String.valueOf(failure.getMessage()).matches("(?is)(user)?auth (fail|cancel).*")
        ? FolderAwayException.wrongSetup(
            "the login was refused; check the user, and UPLOAD_DROP_REMOTE_PASSWORD or UPLOAD_DROP_REMOTE_KEY_FILE")
        : RemoteSession.away(failure);
  }

  private String plain(String path) {
    return RemoteSession.toWire(path.isEmpty() ? root : root.replaceFirst("/?$", "/") + path);
  }

  /** JSch reads every path as a pattern, except that of a new directory. */
  private String quoted(String path) {
    return WILDCARD.matcher(plain(path)).replaceAll("\\\\$0");
  }

  private interface Action {
    void run() throws SftpException;
  }

  private void tell(Action action) throws IOException {
    ask(
        () -> {
          action.run();
          return true;
        });
  }

  private <T> T ask(ThrowingSupplier<T, SftpException> call) throws IOException {
    try {
      return call.get();
    } catch (SftpException e) {
      if (e.getCause() != null || !channel.isConnected()) {
        throw RemoteSession.away(e);
      }
      throw e.id == ChannelSftp.SSH_FX_NO_SUCH_FILE
          ? new NoSuchFileException(null)
          : new IOException(e.getMessage(), e);
    }
  }

  private static FileState stateOf(SftpATTRS found) {
    return new FileState(
        FileState.Kind.of(found.isReg(), found.isDir()),
        found.getSize(),
        TimeUnit.SECONDS.toNanos(Integer.toUnsignedLong(found.getMTime())),
        0,
        0);
  }

  @Override
  public void list(String directory, BiConsumer<String, FileState> each) throws IOException {
    tell(
        () ->
            channel.ls(
                quoted(directory),
                entry -> {
                  each.accept(
                      RemoteSession.fromWire(entry.getFilename()), stateOf(entry.getAttrs()));
                  return ChannelSftp.LsEntrySelector.CONTINUE;
                }));
  }

  @Override
  public Optional<FileState> stat(String path) throws IOException {
    try {
      return Optional.of(stateOf(ask(() -> channel.lstat(quoted(path)))));
    } catch (NoSuchFileException gone) {
      return Optional.empty();
    }
  }

  @Override
  public InputStream open(String path) throws IOException {
    return ask(() -> channel.get(quoted(path)));
  }

  @Override
  public void rename(String from, String to) throws IOException {
    tell(() -> channel.rename(quoted(from), quoted(to)));
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    tell(() -> channel.put(new ByteArrayInputStream(bytes), quoted(path)));
  }

  @Override
  public void delete(String path) throws IOException {
    tell(() -> channel.rm(quoted(path)));
  }

  @Override
  public void makeDirectory(String path) throws IOException {
    tell(() -> channel.mkdir(plain(path)));
  }

  @Override
  public void removeDirectory(String path) throws IOException {
    tell(() -> channel.rmdir(quoted(path)));
  }

  @Override
  public void close() {
    session.disconnect();
  }
}
