package org.hashdrop.store.embedded;

import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_CREATE;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_OPEN;

import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.msfscc.fileinformation.FileAllInformation;
import com.hierynomus.msfscc.fileinformation.FileBasicInformation;
import com.hierynomus.msfscc.fileinformation.FileNamesInformation;
import com.hierynomus.msfscc.fileinformation.FileStandardInformation;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMBApiException;
import com.hierynomus.smbj.common.SMBRuntimeException;
import com.hierynomus.smbj.share.Directory;
import com.hierynomus.smbj.share.File;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.camel.util.IOHelper;
import org.apache.camel.util.function.ThrowingConsumer;
import org.apache.camel.util.function.ThrowingFunction;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.remote.ServerUrl;
import org.hashdrop.remote.SmbShare;

/** A directory on an SMB share, accessed without mounting it. */
final class SmbVolume implements Volume {
  private static final int STEP = SmbShare.BUFFER / 2;

  private final ServerUrl url;
  private final SharedLogin<SmbShare> login;
  private final StepwiseReplacement replacement = new StepwiseReplacement(this, this::move);

  SmbVolume(ServerUrl url, String password, Duration timeout) {
    this.url = url;
    login =
        new SharedLogin<>(
            url,
            () -> SmbShare.connect(url, password, timeout, "UPLOAD_EMBEDDED_SMB_PASSWORD"),
            share -> share.disk().getTreeConnect().getSession().getConnection().isConnected(),
            IOHelper::close);
  }

  @Override
  public String location() {
    return url.toString();
  }

  @Override
  public Optional<Stat> stat(String path) throws IOException {
    try {
      FileAllInformation file =
          call(path, share -> share.disk().getFileInformation(share.wire(path)));
      return Optional.of(
          new Stat(
              !file.getStandardInformation().isDirectory(),
              file.getStandardInformation().getEndOfFile(),
              file.getBasicInformation().getLastWriteTime().toInstant(),
              Long.hashCode(file.getInternalInformation().getIndexNumber())));
    } catch (NoSuchFileException absent) {
      return Optional.empty();
    }
  }

  @Override
  public void scan(String directory, Consumer<String> names) throws IOException {
    try {
      run(
          directory,
          share -> {
            try (Directory entries =
                share.openDirectory(directory, AccessMask.FILE_LIST_DIRECTORY)) {
              entries
                  .iterator(FileNamesInformation.class)
                  .forEachRemaining(
                      entry -> {
                        if (!entry.getFileName().matches("\\.\\.?")) {
                          names.accept(entry.getFileName());
                        }
                      });
            }
          });
    } catch (NoSuchFileException absent) {
      // A missing directory has no entries.
    }
  }

  @Override
  public InputStream read(String path, long offset) throws IOException {
    SmbShare share = login.client();
    File file = on(share, path, unused -> share.openFile(path, FILE_OPEN, AccessMask.GENERIC_READ));
    long size =
        on(
            share,
            path,
            unused -> file.getFileInformation(FileStandardInformation.class).getEndOfFile());
    InputStream bytes =
        new BulkInputStream() {
          private long position = offset;

          @Override
          protected int readSome(byte[] into, int at, int length) throws IOException {
            int count =
                position >= size
                    ? -1
                    : on(share, path, unused -> file.read(into, position, at, length));
            position += Math.max(count, 0);
            return count;
          }

          @Override
          public void close() {
            file.closeSilently();
          }
        };
    return new BufferedInputStream(bytes, (int) Math.max(1, Math.min(STEP, size - offset)));
  }

  @Override
  public void create(String path, InputStream bytes, long length) throws IOException {
    fill(path, FILE_CREATE, 0, bytes, length);
  }

  @Override
  public void write(String path, long offset, InputStream bytes, long length) throws IOException {
    fill(path, FILE_OPEN, offset, bytes, length);
  }

  private void fill(
      String path, SMB2CreateDisposition how, long offset, InputStream bytes, long length)
      throws IOException {
    byte[] buffer = new byte[(int) Math.min(STEP, length + 1)];
    run(
        path,
        share -> {
          try (File file = share.openFile(path, how, AccessMask.GENERIC_WRITE)) {
            long at = offset;
            for (int count; (count = bytes.readNBytes(buffer, 0, buffer.length)) > 0; at += count) {
              if (file.write(buffer, at, 0, count) != count) {
                throw new FullException(new IOException("a write was cut short"));
              }
            }
            file.flush();
          }
        });
  }

  @Override
  public void trim(String path, long size) throws IOException {
    run(
        path,
        share -> {
          try (File file = share.openFile(path, FILE_OPEN, AccessMask.GENERIC_WRITE)) {
            file.setLength(size);
            var kept = FileBasicInformation.DONT_SET;
            file.setFileInformation(
                new FileBasicInformation(
                    kept, kept, com.hierynomus.msdtyp.FileTime.now(), kept, 0));
            file.flush();
          }
        });
  }

  @Override
  public void rename(String from, String to) throws IOException {
    try {
      move(from, to);
    } catch (AccessDeniedException beingRead) {
      // SMB cannot replace a file that is open, for example during a download.
      if (!exists(to)) {
        throw beingRead;
      }
      replacement.replace(from, to);
    }
  }

  @Override
  public void settle() throws IOException {
    replacement.settle();
  }

  private void move(String from, String to) throws IOException {
    run(
        to,
        share -> {
          try (File file = share.openFile(from, FILE_OPEN, AccessMask.DELETE)) {
            file.rename(share.wire(to), true);
          }
        });
  }

  @Override
  public boolean link(String existing, String link) throws IOException {
    try {
      run(
          existing,
          share -> {
            try (File file =
                share.openFile(
                    existing,
                    FILE_OPEN,
                    AccessMask.FILE_READ_ATTRIBUTES,
                    AccessMask.FILE_WRITE_ATTRIBUTES)) {
              file.createHardlink(share.wire(link));
            }
          });
      return true;
    } catch (FileSystemException refused) {
      return false;
    }
  }

  /**
   * Moves the file aside before deleting it, because SMB keeps a deleted file's name in use until
   * its last reader closes it.
   */
  @Override
  public void delete(String path) throws IOException {
    try {
      run(
          path,
          share -> {
            try (File file = share.openFile(path, FILE_OPEN, AccessMask.DELETE)) {
              if (!path.startsWith(Layout.WORK)) {
                file.rename(share.wire(Layout.WORK + "/" + UUID.randomUUID()));
              }
              file.deleteOnClose();
            }
          });
    } catch (NoSuchFileException absent) {
      // The file is already gone.
    }
  }

  @Override
  public void makeDirectory(String directory) throws IOException {
    try {
      run(directory, share -> share.disk().mkdir(share.wire(directory)));
    } catch (FileSystemException e) {
      if (!exists(directory)) {
        throw e;
      }
    }
  }

  @Override
  public boolean removeDirectory(String directory) {
    try {
      run(directory, share -> share.disk().rmdir(share.wire(directory), false));
      return true;
    } catch (IOException notEmpty) {
      return false;
    }
  }

  /** Flushes a directory if the server supports that. */
  @Override
  public void syncDirectory(String directory) throws IOException {
    try {
      run(
          directory,
          share -> {
            try (Directory entries = share.openDirectory(directory, AccessMask.FILE_ADD_FILE)) {
              entries.flush();
            }
          });
    } catch (FileSystemException refused) {
      // Windows journals its directories, and not every other server accepts the request.
    }
  }

  private void run(String path, ThrowingConsumer<SmbShare, IOException> action) throws IOException {
    call(
        path,
        share -> {
          action.accept(share);
          return path;
        });
  }

  private <T> T call(String path, ThrowingFunction<SmbShare, T, IOException> call)
      throws IOException {
    return on(login.client(), path, call);
  }

  /**
   * An error that the server sent is about the file. Any other error from the library is about the
   * connection.
   */
  private <T> T on(SmbShare share, String path, ThrowingFunction<SmbShare, T, IOException> call)
      throws IOException {
    try {
      return call.apply(share);
    } catch (SMBApiException e) {
      throw SmbShare.meansLoggedOut(e) ? login.broken(share, e) : explain(share.wire(path), e);
    } catch (SMBRuntimeException e) {
      throw login.broken(share, e);
    }
  }

  private static IOException explain(String path, SMBApiException answer) {
    if (SmbShare.meansAbsent(answer) || answer.getStatus() == NtStatus.STATUS_NOT_A_DIRECTORY) {
      return new NoSuchFileException(path);
    }
    if (answer.getStatus() == NtStatus.STATUS_DISK_FULL) {
      return new FullException(new IOException(answer));
    }
    return answer.getStatus() == NtStatus.STATUS_ACCESS_DENIED
            || answer.getStatus() == NtStatus.STATUS_SHARING_VIOLATION
        ? new AccessDeniedException(path)
        : new FileSystemException(path, null, SmbShare.describe(answer));
  }

  @Override
  public void close() {
    login.close();
  }
}
