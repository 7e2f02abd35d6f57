package org.hashdrop.sftp;

import static java.util.Objects.requireNonNull;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_APPEND;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_CREAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_EXCL;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_TRUNC;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.ProblemException;
import org.hashdrop.ingest.Upload;
import org.hashdrop.names.Version;
import org.hashdrop.sftp.TemporaryFiles.Staged;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/** A file that a partner writes. It goes through the route as it arrives. */
final class FileUpload extends OpenFile {
  private static final Duration TIME_TO_RENAME = Duration.ofSeconds(2);

  private final int flags;
  private final UploadRoute route;
  private @Nullable Upload upload;
  private Optional<Staged> earlier = Optional.empty();
  private volatile @Nullable WrittenBytes bytes;

  FileUpload(SftpSession session, InboxPath path, int flags, UploadRoute route) {
    super(session, path);
    this.flags = flags;
    this.route = route;
  }

  private boolean has(int flag) {
    return (flags & flag) != 0;
  }

  @Override
  void lookUp() {
    FileName name = session.partner.writable(path);
    upload = session.partner.upload(name);
    Optional<Long> length = Optional.empty();
    if (session.services.temporary().isTemporary(name)) {
      upload.withTemporaryName();
      earlier = session.services.temporary().find(name);
      length = earlier.map(Staged::size);
    } else {
      session.services.stored().requireNoFolder(path, name);
      if (!replacesAnything()) {
        length = session.services.stored().newest(name).map(Version::size);
      }
    }
    long keptLength = replacesAnything() ? 0 : keptOf(length);
    session.services.intake().admit(upload);
    Workspace workspace = Workspace.owning(upload.firstKey()).orElseThrow();
    bytes =
        new WrittenBytes(
            this, keptLength, size -> session.services.writer().pageableBuffer(workspace, size));
  }

  /** True if it does not matter to the client whether the file exists. */
  private boolean replacesAnything() {
    return has(SSH_FXF_CREAT) && has(SSH_FXF_TRUNC) && !has(SSH_FXF_EXCL);
  }

  /** How much of an existing file of this length the client expects to stay. */
  private long keptOf(Optional<Long> length) {
    if (length.isEmpty() && !has(SSH_FXF_CREAT)) {
      throw path.notFound();
    }
    if (length.isPresent() && has(SSH_FXF_EXCL)) {
      throw path.taken();
    }
    long kept = has(SSH_FXF_TRUNC) ? 0 : length.orElse(0L);
    if (kept > 0 && has(SSH_FXF_APPEND)) {
      throw WrittenBytes.notFromStartToEnd("A file cannot be appended to");
    }
    return kept;
  }

  @Override
  void transfer() throws Exception {
    Upload file = requireNonNull(upload);
    FileName name = requireNonNull(file.name());
    try (WrittenBytes written = requireNonNull(bytes)) {
      if (!written.leavesFileAlone()) {
        // If this upload fails, a rename must not find the bytes of an earlier upload.
        earlier.ifPresent(
            staged -> session.services.temporary().remove(session.partner, name, staged));
        route.send(file, written);
      }
    } finally {
      bytes = null;
    }
    if (file.hasTemporaryName()) {
      session.paths.noteStaged(name);
    }
  }

  /**
   * During a shutdown, keeps the transfer slot a little longer so that the client can send its
   * rename. A shutdown waits only for requests that have a slot.
   */
  @Override
  void closeSucceeded() {
    if (requireNonNull(upload).hasTemporaryName() && session.services.queue().isClosing()) {
      Uninterruptibles.sleepUninterruptibly(TIME_TO_RENAME);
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
