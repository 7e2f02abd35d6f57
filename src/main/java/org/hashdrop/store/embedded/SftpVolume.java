package org.hashdrop.store.embedded;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.camel.util.function.ThrowingConsumer;
import org.apache.camel.util.function.ThrowingFunction;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.sftp.client.RawSftpClient;
import org.apache.sshd.sftp.client.SftpClient;
import org.apache.sshd.sftp.client.SftpClient.Attributes;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.client.SftpClient.DirEntry;
import org.apache.sshd.sftp.client.SftpClient.OpenMode;
import org.apache.sshd.sftp.client.extensions.SpaceAvailableExtension;
import org.apache.sshd.sftp.client.extensions.openssh.OpenSSHFsyncExtension;
import org.apache.sshd.sftp.client.extensions.openssh.OpenSSHPosixRenameExtension;
import org.apache.sshd.sftp.client.extensions.openssh.OpenSSHStatPathExtension;
import org.apache.sshd.sftp.client.impl.AbstractSftpClient;
import org.apache.sshd.sftp.client.impl.SftpOutputStreamAsync;
import org.apache.sshd.sftp.common.SftpConstants;
import org.apache.sshd.sftp.common.SftpException;
import org.hashdrop.remote.ServerUrl;
import org.hashdrop.remote.SftpConnector;
import org.hashdrop.remote.SshLogin;

/** A directory on an SFTP server. Sync, links and atomic renames need OpenSSH's extensions. */
final class SftpVolume implements Volume {
  private static final String HARD_LINK = "hardlink@openssh.com";

  /** The largest request size that every server must accept. */
  private static final int PACKET_BYTES = 32 * 1024;

  private final ServerUrl url;
  private final SftpConnector connector;
  private final SharedLogin<SftpClient> connection;
  private final StepwiseReplacement replacement = new StepwiseReplacement(this, this::move);
  private final String root;

  SftpVolume(SshLogin login) {
    url = login.url();
    root = url.pathFrom(".");
    connector = new SftpConnector(login);
    connection =
        new SharedLogin<>(
            url,
            connector::connect,
            sftp -> sftp.isOpen() && !sftp.isClosing(),
            sftp -> sftp.getSession().close(true));
  }

  @Override
  public String location() {
    return url.toString();
  }

  @Override
  public Optional<Stat> stat(String path) throws IOException {
    try {
      Attributes file = call(path, sftp -> sftp.stat(remote(path)));
      return Optional.of(
          new Stat(file.isRegularFile(), file.getSize(), file.getModifyTime().toInstant(), 0));
    } catch (NoSuchFileException absent) {
      return Optional.empty();
    }
  }

  @Override
  public void scan(String directory, Consumer<String> names) throws IOException {
    try {
      run(
          directory,
          sftp -> {
            try (CloseableHandle handle = sftp.openDir(remote(directory))) {
              List<DirEntry> batch;
              while ((batch = sftp.readDir(handle)) != null) {
                batch.stream()
                    .map(DirEntry::getFilename)
                    .filter(name -> !name.equals(".") && !name.equals(".."))
                    .forEach(names);
              }
            }
          });
    } catch (FileSystemException e) {
      // Servers report different errors if the path is a file, or was removed meanwhile.
      if (stat(directory).filter(found -> !found.regular()).isPresent()
          && !(e instanceof NoSuchFileException)) {
        throw e;
      }
    }
  }

  @Override
  public InputStream read(String path, long offset) throws IOException {
    return call(
        path,
        sftp -> {
          InputStream in = sftp.read(remote(path), PACKET_BYTES);
          // Before the first read this only moves the position.
          in.skipNBytes(offset);
          return in;
        });
  }

  @Override
  public void create(String path, InputStream bytes, long length) throws IOException {
    fill(path, EnumSet.of(OpenMode.Write, OpenMode.Create, OpenMode.Exclusive), 0, bytes);
  }

  @Override
  public void write(String path, long offset, InputStream bytes, long length) throws IOException {
    // Without Read, some servers empty the file as they open it.
    fill(path, EnumSet.of(OpenMode.Read, OpenMode.Write), offset, bytes);
  }

  private void fill(String path, Set<OpenMode> mode, long offset, InputStream bytes)
      throws IOException {
    run(
        path,
        sftp -> {
          try (CloseableHandle file = sftp.open(remote(path), mode)) {
            try (var out =
                new SftpOutputStreamAsync(
                    (AbstractSftpClient) sftp, PACKET_BYTES, remote(path), file, false)) {
              out.setOffset(offset);
              bytes.transferTo(out);
            }
            sync(sftp, file);
          }
        });
  }

  @Override
  public void trim(String path, long size) throws IOException {
    FileTime now = FileTime.from(Instant.now());
    run(
        path,
        sftp -> {
          try (CloseableHandle file = sftp.open(remote(path), OpenMode.Read, OpenMode.Write)) {
            if (sftp.stat(file).getSize() > size) {
              sftp.setStat(file, new Attributes().size(size));
            }
            sftp.setStat(file, new Attributes().accessTime(now).modifyTime(now));
            sync(sftp, file);
          }
        });
  }

  @Override
  public void rename(String from, String to) throws IOException {
    if (call(to, sftp -> sftp.getExtension(OpenSSHPosixRenameExtension.class).isSupported())) {
      run(
          to,
          sftp ->
              sftp.getExtension(OpenSSHPosixRenameExtension.class)
                  .posixRename(remote(from), remote(to)));
    } else if (exists(to)) {
      // Plain SFTP refuses to replace a file.
      replacement.replace(from, to);
    } else {
      move(from, to);
    }
  }

  private void move(String from, String to) throws IOException {
    run(to, sftp -> sftp.rename(remote(from), remote(to)));
  }

  @Override
  public void settle() throws IOException {
    replacement.settle();
  }

  @Override
  public boolean link(String existing, String link) throws IOException {
    return call(
        existing,
        sftp -> {
          if (!sftp.getServerExtensions().containsKey(HARD_LINK)) {
            return false;
          }
          // The library has no call for this extension.
          Buffer request = new ByteArrayBuffer();
          request.putString(HARD_LINK);
          request.putString(remote(existing));
          request.putString(remote(link));
          RawSftpClient raw = (RawSftpClient) sftp;
          Buffer answer = raw.receive(raw.send(SftpConstants.SSH_FXP_EXTENDED, request));
          // The status follows the length, the type and the request's id.
          answer.rpos(answer.rpos() + Integer.BYTES + 1 + Integer.BYTES);
          return answer.getInt() == SftpConstants.SSH_FX_OK;
        });
  }

  @Override
  public void delete(String path) throws IOException {
    try {
      run(path, sftp -> sftp.remove(remote(path)));
    } catch (NoSuchFileException absent) {
      // The file is already gone.
    }
  }

  @Override
  public void makeDirectory(String directory) throws IOException {
    try {
      run(directory, sftp -> sftp.mkdir(remote(directory)));
    } catch (FileSystemException | FullException e) {
      if (!exists(directory)) {
        throw e;
      }
    }
  }

  @Override
  public boolean removeDirectory(String directory) {
    try {
      connection.client().rmdir(remote(directory));
      return true;
    } catch (IOException notEmpty) {
      return false;
    }
  }

  @Override
  public void syncDirectory(String directory) throws IOException {
    run(
        directory,
        sftp -> {
          try (CloseableHandle entries = sftp.open(remote(directory), OpenMode.Read)) {
            sync(sftp, entries);
          } catch (SftpException refused) {
            // OpenSSH opens a directory like a file. Not every server does.
          }
        });
  }

  private static void sync(SftpClient sftp, CloseableHandle file) throws IOException {
    OpenSSHFsyncExtension fsync = sftp.getExtension(OpenSSHFsyncExtension.class);
    if (fsync.isSupported()) {
      fsync.fsync(file);
    }
  }

  private String remote(String path) {
    return path.isEmpty() ? root : (root.equals("/") ? "" : root) + "/" + path;
  }

  private void run(String path, ThrowingConsumer<SftpClient, IOException> action)
      throws IOException {
    call(
        path,
        sftp -> {
          action.accept(sftp);
          return path;
        });
  }

  /** An error that the server sent is about the file. Any other is about the connection. */
  private <T> T call(String path, ThrowingFunction<SftpClient, T, IOException> call)
      throws IOException {
    SftpClient sftp = connection.client();
    try {
      return call.apply(sftp);
    } catch (SftpException e) {
      throw explain(sftp, remote(path), e);
    } catch (ExactStream.ShortFileException e) {
      throw e;
    } catch (IOException | IllegalStateException e) {
      throw connection.broken(sftp, e);
    }
  }

  private IOException explain(SftpClient sftp, String path, SftpException e) {
    return switch (e.getStatus()) {
      case SftpConstants.SSH_FX_NO_SUCH_FILE, SftpConstants.SSH_FX_NO_SUCH_PATH ->
          new NoSuchFileException(path);
      case SftpConstants.SSH_FX_PERMISSION_DENIED -> new AccessDeniedException(path);
      case SftpConstants.SSH_FX_NO_SPACE_ON_FILESYSTEM, SftpConstants.SSH_FX_QUOTA_EXCEEDED ->
          new FullException(e);
      case SftpConstants.SSH_FX_NO_CONNECTION, SftpConstants.SSH_FX_CONNECTION_LOST ->
          connection.broken(sftp, e);
      default ->
          isNearlyFull(sftp)
              ? new FullException(e)
              : new FileSystemException(path, null, e.getMessage());
    };
  }

  /** Version 3 of the protocol has no status for a full disk. */
  private boolean isNearlyFull(SftpClient sftp) {
    var openSsh = sftp.getExtension(OpenSSHStatPathExtension.class);
    var standard = sftp.getExtension(SpaceAvailableExtension.class);
    try {
      if (openSsh.isSupported()) {
        var disk = openSsh.stat(root);
        return disk.f_bavail * disk.f_frsize < NEARLY_FULL_BYTES;
      }
      return standard.isSupported()
          && standard.available(root).unusedBytesOnDevice < NEARLY_FULL_BYTES;
    } catch (IOException unknown) {
      return false;
    }
  }

  @Override
  public void close() {
    connector.close();
  }
}
