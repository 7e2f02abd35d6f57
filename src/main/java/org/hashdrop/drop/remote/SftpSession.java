package org.hashdrop.drop.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.apache.camel.util.function.ThrowingSupplier;
import org.apache.sshd.sftp.client.SftpClient;
import org.apache.sshd.sftp.client.SftpClient.Attributes;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.client.SftpClient.DirEntry;
import org.apache.sshd.sftp.common.SftpConstants;
import org.apache.sshd.sftp.common.SftpException;
import org.hashdrop.content.Sizes;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.remote.SftpConnector;

/**
 * An SFTP session. Names are sent as raw bytes, so a file can be read and moved whatever the
 * encoding of its name.
 */
final class SftpSession extends TranslatingSession {
  /** The largest read or write that every server must support. */
  private static final int PACKET_BYTES = 32 * Sizes.KIB;

  private final SftpClient sftp;
  private final String root;

  SftpSession(SftpConnector connector, RemoteUrl url) throws IOException {
    try {
      sftp = connector.connect();
    } catch (IOException e) {
      throw RemoteSession.away(e);
    }
    try {
      sftp.setNameDecodingCharset(ISO_8859_1);
      root = url.server().pathFrom(RemoteSession.fromWire(sftp.canonicalPath(".")));
    } catch (IOException e) {
      close();
      throw RemoteSession.away(e);
    }
  }

  private String wire(String path) {
    return RemoteSession.toWire(path.isEmpty() ? root : root.replaceFirst("/?$", "/") + path);
  }

  /** An error that the server sent is about the file. Any other is about the connection. */
  @Override
  <T> T ask(ThrowingSupplier<T, IOException> call) throws IOException {
    try {
      return call.get();
    } catch (SftpException e) {
      throw switch (e.getStatus()) {
        case SftpConstants.SSH_FX_NO_SUCH_FILE, SftpConstants.SSH_FX_NO_SUCH_PATH ->
            new NoSuchFileException(null);
        case SftpConstants.SSH_FX_PERMISSION_DENIED -> new AccessDeniedException(null);
        case SftpConstants.SSH_FX_NO_CONNECTION, SftpConstants.SSH_FX_CONNECTION_LOST ->
            RemoteSession.away(e);
        default -> new IOException(e.getMessage(), e);
      };
    } catch (IOException | IllegalStateException e) {
      throw RemoteSession.away(e);
    }
  }

  private static FileState stateOf(Attributes found) {
    long modified =
        found.getModifyTime() == null ? 0 : found.getModifyTime().to(TimeUnit.NANOSECONDS);
    return new FileState(
        FileState.Kind.of(found.isRegularFile(), found.isDirectory()),
        found.getSize(),
        modified,
        0,
        0);
  }

  @Override
  public void list(String directory, BiConsumer<String, FileState> each) throws IOException {
    tell(
        () -> {
          try (CloseableHandle handle = sftp.openDir(wire(directory))) {
            for (List<DirEntry> batch = sftp.readDir(handle);
                batch != null;
                batch = sftp.readDir(handle)) {
              batch.forEach(
                  entry ->
                      each.accept(
                          RemoteSession.fromWire(entry.getFilename()),
                          stateOf(entry.getAttributes())));
            }
          }
        });
  }

  @Override
  public Optional<FileState> stat(String path) throws IOException {
    try {
      return Optional.of(stateOf(ask(() -> sftp.lstat(wire(path)))));
    } catch (NoSuchFileException gone) {
      return Optional.empty();
    }
  }

  @Override
  public InputStream open(String path) throws IOException {
    InputStream bytes = ask(() -> sftp.read(wire(path), PACKET_BYTES));
    return translated(bytes, bytes::close);
  }

  @Override
  public void rename(String from, String to) throws IOException {
    tell(() -> sftp.rename(wire(from), wire(to)));
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    tell(
        () -> {
          try (OutputStream out = sftp.write(wire(path), PACKET_BYTES)) {
            out.write(bytes);
          }
        });
  }

  @Override
  public void delete(String path) throws IOException {
    tell(() -> sftp.remove(wire(path)));
  }

  @Override
  public void makeDirectory(String path) throws IOException {
    tell(() -> sftp.mkdir(wire(path)));
  }

  @Override
  public void removeDirectory(String path) throws IOException {
    tell(() -> sftp.rmdir(wire(path)));
  }

  @Override
  public void close() {
    sftp.getSession().close(true);
  }
}
