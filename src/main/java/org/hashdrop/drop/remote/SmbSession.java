package org.hashdrop.drop.remote;

import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_CREATE;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_OPEN;

import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.msdtyp.FileTime;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.msfscc.FileAttributes;
import com.hierynomus.msfscc.fileinformation.FileAllInformation;
import com.hierynomus.msfscc.fileinformation.FileBasicInformation;
import com.hierynomus.msfscc.fileinformation.FileIdBothDirectoryInformation;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.mssmb2.SMBApiException;
import com.hierynomus.smbj.common.SMBRuntimeException;
import com.hierynomus.smbj.share.Directory;
import com.hierynomus.smbj.share.DiskShare;
import com.hierynomus.smbj.share.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.remote.SmbShare;

/** SMB 2 and 3 through smbj. */
final class SmbSession extends TranslatingSession {
  /** Set in the tag of a link or junction, but not in that of a deduplicated file. */
  private static final long NAME_SURROGATE = 0x20000000;

  private final SmbShare login;
  private final DiskShare share;

  SmbSession(RemoteUrl url, RemoteSettings settings) throws IOException {
    try {
      login =
          SmbShare.connect(
              url.server(),
              url.passwordOr(settings),
              settings.timeout(),
              "UPLOAD_DROP_REMOTE_PASSWORD");
    } catch (IOException e) {
      throw RemoteSession.away(e);
    }
    share = login.disk();
  }

  private String wire(String path) {
    return login.wire(path);
  }

  @Override
  <T> T ask(ThrowingSupplier<T, IOException> call) throws IOException {
    try {
      return call.get();
    } catch (SMBApiException e) {
      if (SmbShare.meansLoggedOut(e)) {
        throw RemoteSession.away(e);
      }
      throw SmbShare.meansAbsent(e)
          ? new NoSuchFileException(null)
          : new IOException(SmbShare.describe(e), e);
    } catch (SMBRuntimeException | IOException e) {
      throw RemoteSession.away(e);
    }
  }

  private static boolean has(long attributes, FileAttributes one) {
    return (attributes & one.getValue()) != 0;
  }

  private static FileState stateOf(
      long attributes, boolean link, long size, FileTime written, FileTime changed) {
    boolean directory = has(attributes, FileAttributes.FILE_ATTRIBUTE_DIRECTORY);
    return new FileState(
        FileState.Kind.of(!link && !directory, !link && directory),
        size,
        nanos(written),
        nanos(changed),
        0);
  }

  private static long nanos(FileTime time) {
    return (time.getWindowsTimeStamp() - FileTime.WINDOWS_TO_UNIX_EPOCH) * FileTime.NANO100_TO_NANO;
  }

  @Override
  public void list(String directory, BiConsumer<String, FileState> each) throws IOException {
    tell(
        () -> {
          try (Directory entries =
              login.openDirectory(
                  directory, AccessMask.FILE_LIST_DIRECTORY, AccessMask.FILE_READ_ATTRIBUTES)) {
            for (FileIdBothDirectoryInformation entry : entries) {
              // For a reparse point, this field holds the tag.
              boolean link =
                  has(entry.getFileAttributes(), FileAttributes.FILE_ATTRIBUTE_REPARSE_POINT)
                      && (entry.getEaSize() & NAME_SURROGATE) != 0;
              each.accept(
                  entry.getFileName(),
                  stateOf(
                      entry.getFileAttributes(),
                      link,
                      entry.getEndOfFile(),
                      entry.getLastWriteTime(),
                      entry.getChangeTime()));
            }
          }
        });
  }

  @Override
  public Optional<FileState> stat(String path) throws IOException {
    try {
      FileAllInformation found = ask(() -> share.getFileInformation(wire(path)));
      FileBasicInformation basic = found.getBasicInformation();
      return Optional.of(
          stateOf(
              basic.getFileAttributes(),
              false,
              found.getStandardInformation().getEndOfFile(),
              basic.getLastWriteTime(),
              basic.getChangeTime()));
    } catch (NoSuchFileException gone) {
      return Optional.empty();
    }
  }

  @Override
  public InputStream open(String path) throws IOException {
    File file = ask(() -> login.openFile(path, FILE_OPEN, AccessMask.GENERIC_READ));
    return translated(file.getInputStream(), file::close);
  }

  /**
   * Detects a writer by opening the file without write sharing, which fails if a writer has it
   * open.
   */
  @Override
  public boolean isOpenForWriting(String path) throws IOException {
    Set<AccessMask> reading = EnumSet.of(AccessMask.GENERIC_READ);
    Set<SMB2ShareAccess> noWriter =
        EnumSet.of(SMB2ShareAccess.FILE_SHARE_READ, SMB2ShareAccess.FILE_SHARE_DELETE);
    try {
      tell(() -> share.openFile(wire(path), reading, null, noWriter, FILE_OPEN, null).close());
      return false;
    } catch (IOException e) {
      if (e.getCause() instanceof SMBApiException refusal
          && refusal.getStatus() == NtStatus.STATUS_SHARING_VIOLATION) {
        return true;
      }
      throw e;
    }
  }

  @Override
  public void rename(String from, String to) throws IOException {
    tell(
        () -> {
          try (File file = login.openFile(from, FILE_OPEN, AccessMask.DELETE)) {
            file.rename(wire(to));
          }
        });
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    tell(
        () -> {
          try (File file = login.openFile(path, FILE_CREATE, AccessMask.GENERIC_WRITE)) {
            file.write(bytes, 0);
          }
        });
  }

  @Override
  public void delete(String path) throws IOException {
    tell(
        () -> {
          try {
            share.rm(wire(path));
          } catch (SMBApiException e) {
            if (e.getStatus() != NtStatus.STATUS_CANNOT_DELETE) {
              throw e;
            }
            makeWritable(path);
            share.rm(wire(path));
          }
        });
  }

  private void makeWritable(String path) {
    FileTime kept = FileBasicInformation.DONT_SET;
    try (File file = login.openFile(path, FILE_OPEN, AccessMask.FILE_WRITE_ATTRIBUTES)) {
      file.setFileInformation(
          new FileBasicInformation(
              kept, kept, kept, kept, FileAttributes.FILE_ATTRIBUTE_NORMAL.getValue()));
    }
  }

  @Override
  public void makeDirectory(String path) throws IOException {
    tell(() -> share.mkdir(wire(path)));
  }

  @Override
  public void removeDirectory(String path) throws IOException {
    tell(() -> share.rmdir(wire(path), false));
  }

  @Override
  public void close() throws IOException {
    login.close();
  }
}
