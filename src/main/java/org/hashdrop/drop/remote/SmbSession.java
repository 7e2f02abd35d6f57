package org.hashdrop.drop.remote;

import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.msdtyp.FileTime;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.msfscc.FileAttributes;
import com.hierynomus.msfscc.fileinformation.FileAllInformation;
import com.hierynomus.msfscc.fileinformation.FileBasicInformation;
import com.hierynomus.msfscc.fileinformation.FileIdBothDirectoryInformation;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMB2CreateOptions;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.mssmb2.SMBApiException;
import com.hierynomus.smbj.SMBClient;
import com.hierynomus.smbj.SmbConfig;
import com.hierynomus.smbj.auth.AuthenticationContext;
import com.hierynomus.smbj.common.SMBRuntimeException;
import com.hierynomus.smbj.session.SMB2GuestSigningRequiredException;
import com.hierynomus.smbj.share.Directory;
import com.hierynomus.smbj.share.DiskShare;
import com.hierynomus.smbj.share.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Sizes;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;

/** SMB 2 and 3 through smbj. With a user, messages are signed, which also proves the server. */
final class SmbSession implements RemoteSession {
  private static final Set<NtStatus> ABSENT =
      EnumSet.of(
          NtStatus.STATUS_OBJECT_NAME_NOT_FOUND,
          NtStatus.STATUS_OBJECT_PATH_NOT_FOUND,
          NtStatus.STATUS_DELETE_PENDING);
  private static final Set<NtStatus> LOGGED_OUT =
      EnumSet.of(
          NtStatus.STATUS_NETWORK_NAME_DELETED,
          NtStatus.STATUS_NETWORK_SESSION_EXPIRED,
          NtStatus.STATUS_USER_SESSION_DELETED);

  /** Set in the tag of a link or junction, but not in that of a deduplicated file. */
  private static final long NAME_SURROGATE = 0x20000000;

  /** A reader holds two buffers of this size, outside the budget. */
  private static final int BUFFER = 512 * Sizes.KIB;

  private final SMBClient client;
  private final DiskShare share;
  private final String root;

  SmbSession(RemoteUrl url, RemoteSettings settings) throws IOException {
    String[] shareAndPath = url.path().substring(1).split("/", 2);
    root = shareAndPath.length == 2 ? shareAndPath[1] : "";
    boolean guest = url.user().isEmpty();
    client =
        new SMBClient(
            SmbConfig.builder()
                .withTimeout(settings.timeoutMillis(), TimeUnit.MILLISECONDS)
                .withBufferSize(BUFFER)
                .withSigningRequired(!guest)
                .withEncryptData(!guest)
                .build());
    try {
      if (!(client
              .connect(url.hostName(), url.port())
              .authenticate(guest ? AuthenticationContext.guest() : credentials(url, settings))
              .connectShare(shareAndPath[0])
          instanceof DiskShare disk)) {
        throw new IOException("the share holds no files");
      }
      share = disk;
    } catch (IOException | SMBRuntimeException e) {
      client.close();
      throw explain(e);
    }
  }

  /** The user may follow a domain, as in OFFICE;anna. */
  private static AuthenticationContext credentials(RemoteUrl url, RemoteSettings settings) {
    String[] parts = url.user().split("[;\\\\]", 2);
    return new AuthenticationContext(
        parts[parts.length - 1],
        url.passwordOr(settings).toCharArray(),
        parts.length == 2 ? parts[0] : "");
  }

  private static FolderAwayException explain(Exception failure) {
    NtStatus status = failure instanceof SMBApiException refusal ? refusal.getStatus() : null;
    if (status == NtStatus.STATUS_BAD_NETWORK_NAME) {
      return FolderAwayException.wrongSetup("the server has no such share");
    }
    return status == NtStatus.STATUS_LOGON_FAILURE
            || status == NtStatus.STATUS_ACCESS_DENIED
            || failure instanceof SMB2GuestSigningRequiredException
        ? FolderAwayException.wrongSetup(
            "the login was refused; check the user and UPLOAD_DROP_REMOTE_PASSWORD")
        : RemoteSession.away(failure);
  }

  private String wire(String path) {
    return (path.isEmpty() ? root : Folder.join(root, path)).replace('/', '\\');
  }

  private static <T> T ask(ThrowingSupplier<T, IOException> call) throws IOException {
    try {
      return call.get();
    } catch (SMBApiException e) {
      if (LOGGED_OUT.contains(e.getStatus())) {
        throw RemoteSession.away(e);
      }
      throw ABSENT.contains(e.getStatus())
          ? new NoSuchFileException(null)
          : new IOException(e.getStatus().name(), e);
    } catch (SMBRuntimeException | IOException e) {
      throw RemoteSession.away(e);
    }
  }

  private static void tell(Runnable call) throws IOException {
    ask(
        () -> {
          call.run();
          return true;
        });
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

  private File openFile(String path, AccessMask access, Set<SMB2ShareAccess> others) {
    return share.openFile(
        wire(path), EnumSet.of(access), null, others, SMB2CreateDisposition.FILE_OPEN, null);
  }

  @Override
  public void list(String directory, BiConsumer<String, FileState> each) throws IOException {
    tell(
        () -> {
          try (Directory entries =
              share.openDirectory(
                  wire(directory),
                  EnumSet.of(AccessMask.FILE_LIST_DIRECTORY, AccessMask.FILE_READ_ATTRIBUTES),
                  null,
                  SMB2ShareAccess.ALL,
                  SMB2CreateDisposition.FILE_OPEN,
                  null)) {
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
    File file = ask(() -> openFile(path, AccessMask.GENERIC_READ, SMB2ShareAccess.ALL));
    InputStream bytes = file.getInputStream();
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        return ask(() -> bytes.read(into, offset, length));
      }

      @Override
      public void close() throws IOException {
        tell(file::close);
      }
    };
  }

  /** An open that admits no writer fails while there is one. */
  @Override
  public boolean isOpenForWriting(String path) throws IOException {
    Set<SMB2ShareAccess> noWriter =
        EnumSet.of(SMB2ShareAccess.FILE_SHARE_READ, SMB2ShareAccess.FILE_SHARE_DELETE);
    try {
      tell(() -> openFile(path, AccessMask.GENERIC_READ, noWriter).close());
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
          try (File file = openFile(from, AccessMask.DELETE, SMB2ShareAccess.ALL)) {
            file.rename(wire(to));
          }
        });
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    tell(
        () -> {
          try (File file =
              share.openFile(
                  wire(path),
                  EnumSet.of(AccessMask.GENERIC_WRITE),
                  null,
                  SMB2ShareAccess.ALL,
                  SMB2CreateDisposition.FILE_CREATE,
                  EnumSet.of(SMB2CreateOptions.FILE_NON_DIRECTORY_FILE))) {
            file.write(bytes, 0);
          }
        });
  }

  @Override
  public void delete(String path) throws IOException {
    tell(() -> share.rm(wire(path)));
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
    // A polite close would wait for a server that is away.
    share.getTreeConnect().getSession().getConnection().close(true);
  }
}
