package org.hashdrop.sftp;

import static java.util.Objects.requireNonNull;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_APPEND;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_CREAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_EXCL;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_TRUNC;

import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.ProblemException;
import org.hashdrop.ingest.Upload;
import org.hashdrop.names.Version;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/** A file that a partner writes. It goes through the route as it arrives. */
final class FileUpload extends OpenFile {
  private final int flags;
  private final UploadRoute route;
  private @Nullable Upload upload;
  private volatile @Nullable WrittenBytes bytes;

  /** The length of the stored file, where the client has asked to keep its bytes. */
  private long keptLength;

  FileUpload(SftpSession session, InboxPath path, int flags, UploadRoute route) {
    super(session, path);
    this.flags = flags;
    this.route = route;
  }

  private boolean has(int flag) {
    return (flags & flag) != 0;
  }

  @Override
  void prepare() {
    FileName name = session.partner.writable(path);
    TemporaryFiles temporary = session.services.temporary();
    upload = session.partner.upload(name);
    if (temporary.isTemporary(name)) {
      upload.withTemporaryName();
      // It cannot be resumed, and a rename must not find it if this try fails.
      temporary.find(name).ifPresent(earlier -> temporary.remove(session.partner, name, earlier));
    } else {
      session.services.stored().requireNoFolder(path, name);
      if (has(SSH_FXF_EXCL) || !has(SSH_FXF_TRUNC) || !has(SSH_FXF_CREAT)) {
        judgeFlags(session.services.stored().newest(name));
      }
    }
    session.services.intake().admit(upload);
  }

  private void judgeFlags(Optional<Version> stored) {
    if (stored.isEmpty() && !has(SSH_FXF_CREAT)) {
      throw path.notFound();
    }
    if (stored.isPresent() && has(SSH_FXF_EXCL)) {
      throw path.taken();
    }
    keptLength = has(SSH_FXF_TRUNC) ? 0 : stored.map(Version::size).orElse(0L);
    if (keptLength > 0 && has(SSH_FXF_APPEND)) {
      throw WrittenBytes.notFromStartToEnd("A stored file cannot be appended to");
    }
  }

  @Override
  void transfer() throws Exception {
    Upload file = requireNonNull(upload);
    Workspace workspace = Workspace.owning(file.firstKey()).orElseThrow();
    try (WrittenBytes written =
        new WrittenBytes(
            this, keptLength, size -> session.services.writer().pageableBuffer(workspace, size))) {
      bytes = written;
      if (!written.leavesStoredFileAlone()) {
        route.send(file, written);
      }
    } finally {
      bytes = null;
    }
    if (file.hasTemporaryName()) {
      session.staged(requireNonNull(file.name()));
    }
  }

  @Override
  Optional<FileFacts> writtenSoFar() {
    return Optional.ofNullable(bytes).map(WrittenBytes::facts);
  }

  @Override
  ProblemException report(Exception failure) {
    return upload == null
        ? session.partner.refused(path, failure)
        : session.services.intake().refused(upload, ProblemException.from(failure));
  }

  @Override
  void closeFailed(ProblemException failure) {
    session.closeFailed(failure);
  }
}
