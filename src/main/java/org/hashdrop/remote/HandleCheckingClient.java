package org.hashdrop.remote;

import java.io.IOException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.SshException;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.client.SftpClient.OpenMode;
import org.apache.sshd.sftp.client.SftpErrorDataHandler;
import org.apache.sshd.sftp.client.SftpVersionSelector;
import org.apache.sshd.sftp.client.impl.DefaultSftpClient;
import org.apache.sshd.sftp.server.Handle;

/**
 * Guards against a fault of servers built on MINA SSHD 2.19: after an open that fails, they can
 * give two open files the same handle, and bytes meant for one then go to the other.
 */
final class HandleCheckingClient extends DefaultSftpClient {
  /** OpenSSH supports only this version. */
  private static final int SFTP_VERSION = 3;

  private final Set<String> inUse = ConcurrentHashMap.newKeySet();

  HandleCheckingClient(ClientSession session) throws IOException {
    super(
        session,
        SftpVersionSelector.fixedVersionSelector(SFTP_VERSION),
        SftpErrorDataHandler.EMPTY);
  }

  @Override
  public CloseableHandle open(String path, Collection<OpenMode> options) throws IOException {
    if (!options.contains(OpenMode.Create)) {
      // Let a missing file fail here, because a failed stat does not trigger the server's fault.
      stat(path);
    }
    return checked(super.open(path, options));
  }

  @Override
  public CloseableHandle openDir(String path) throws IOException {
    return checked(super.openDir(path));
  }

  @Override
  public void close(Handle handle) throws IOException {
    inUse.remove(idOf(handle));
    super.close(handle);
  }

  private CloseableHandle checked(CloseableHandle handle) throws IOException {
    if (!inUse.add(idOf(handle))) {
      getSession().close(true);
      throw new SshException("the server gave one handle to two files");
    }
    return handle;
  }

  private static String idOf(Handle handle) {
    return HexFormat.of().formatHex(handle.getIdentifier());
  }
}
