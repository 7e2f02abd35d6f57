package org.hashdrop.remote;

import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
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
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;

/**
 * A login to an SMB 2 or 3 share. Unless it is a guest login, messages are signed, which also
 * authenticates the server.
 *
 * @param root the URL's directory within the share
 */
@Internal
public record SmbShare(DiskShare disk, String root) implements Closeable {
  /** A reader holds two buffers of this size, outside the memory budget. */
  public static final int BUFFER = 512 * Sizes.KIB;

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
  private static final Set<NtStatus> REFUSED =
      EnumSet.of(
          NtStatus.STATUS_LOGON_FAILURE,
          NtStatus.STATUS_ACCESS_DENIED,
          NtStatus.STATUS_PASSWORD_EXPIRED,
          NtStatus.STATUS_ACCOUNT_DISABLED,
          NtStatus.STATUS_LOGON_TYPE_NOT_GRANTED);

  /**
   * Status codes that smbj has no names for: account restriction, invalid logon hours, invalid
   * workstation, account expired, password must change, and account locked out.
   */
  private static final Set<Long> ACCOUNT_BARRED =
      Set.of(0xC000006EL, 0xC000006FL, 0xC0000070L, 0xC0000193L, 0xC0000224L, 0xC0000234L);

  /** Logs in. {@code passwordVariable} is the name of the setting, for error messages. */
  public static SmbShare connect(
      ServerUrl url, String password, Duration timeout, String passwordVariable)
      throws IOException {
    String[] shareAndPath = url.path().substring(1).split("/", 2);
    boolean guest = url.user().isEmpty();
    SMBClient client =
        new SMBClient(
            SmbConfig.builder()
                .withTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .withBufferSize(BUFFER)
                .withSigningRequired(!guest)
                .withEncryptData(!guest)
                .build());
    try {
      if (!(client
              .connect(url.hostName(), url.port())
              .authenticate(guest ? AuthenticationContext.guest() : credentials(url, password))
              .connectShare(shareAndPath[0])
          instanceof DiskShare disk)) {
        throw new LoginRefused("the share is not a file share");
      }
      return new SmbShare(disk, shareAndPath.length == 2 ? shareAndPath[1] : "");
    } catch (IOException | SMBRuntimeException e) {
      client.close();
      throw explain(e, passwordVariable);
    }
  }

  /** The user may follow a domain, as in OFFICE;anna. */
  private static AuthenticationContext credentials(ServerUrl url, String password) {
    String[] parts = url.user().split("[;\\\\]", 2);
    return new AuthenticationContext(
        parts[parts.length - 1], password.toCharArray(), parts.length == 2 ? parts[0] : "");
  }

  private static IOException explain(Exception failure, String passwordVariable) {
    SMBApiException answer = failure instanceof SMBApiException refusal ? refusal : null;
    if (answer != null && answer.getStatus() == NtStatus.STATUS_BAD_NETWORK_NAME) {
      return new LoginRefused("the server has no such share");
    }
    if (answer != null && ACCOUNT_BARRED.contains(answer.getStatusCode())) {
      return new LoginRefused(
          "the login was refused; the account is locked, expired or restricted, or must change its password");
    }
    if ((answer != null && REFUSED.contains(answer.getStatus()))
        || failure instanceof SMB2GuestSigningRequiredException) {
      return new LoginRefused("the login was refused; check the user and " + passwordVariable);
    }
    return failure instanceof IOException plain ? plain : new IOException(failure);
  }

  /** A path under the root, as SMB spells it. */
  public String wire(String path) {
    return (root.isEmpty() || path.isEmpty() ? root + path : root + "/" + path).replace('/', '\\');
  }

  /** Opens a file, and lets other clients read, write and delete it meanwhile. */
  public File openFile(
      String path, SMB2CreateDisposition how, AccessMask access, AccessMask... more) {
    return disk.openFile(
        wire(path), EnumSet.of(access, more), null, SMB2ShareAccess.ALL, how, null);
  }

  public Directory openDirectory(String path, AccessMask access, AccessMask... more) {
    return disk.openDirectory(
        wire(path),
        EnumSet.of(access, more),
        null,
        SMB2ShareAccess.ALL,
        SMB2CreateDisposition.FILE_OPEN,
        null);
  }

  /**
   * Describes an error. A DFS link is reported and not followed, because following it would send
   * the credentials to a server that no setting names.
   */
  public static String describe(SMBApiException answer) {
    return answer.getStatus() == NtStatus.STATUS_PATH_NOT_COVERED
        ? "the path is a DFS link; put the server and share that it leads to in the URL"
        : answer.getStatus().name();
  }

  public static boolean meansAbsent(SMBApiException answer) {
    return ABSENT.contains(answer.getStatus());
  }

  public static boolean meansLoggedOut(SMBApiException answer) {
    return LOGGED_OUT.contains(answer.getStatus());
  }

  @Override
  public void close() throws IOException {
    // Force the close, because a graceful one would wait for a server that is unreachable.
    disk.getTreeConnect().getSession().getConnection().close(true);
  }
}
