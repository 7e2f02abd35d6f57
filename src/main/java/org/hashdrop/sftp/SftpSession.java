package org.hashdrop.sftp;

import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_APPEND;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_WRITE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_CLOSE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_EXTENDED;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_FSETSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_FSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_INIT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_LSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_MKDIR;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_OPEN;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_OPENDIR;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_READ;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_READDIR;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_REALPATH;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_REMOVE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_RENAME;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_RMDIR;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_SETSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_STAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_WRITE;

import com.google.common.util.concurrent.MoreExecutors;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.queue.TransferQueue;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * One SFTP session. A request for an open file goes to that file's own thread. All others are
 * served here, one at a time and in order.
 */
final class SftpSession {
  static final int MOST_HANDLES = 256;

  private static final String POSIX_RENAME = "posix-rename@openssh.com";
  private static final String LIMITS = "limits@openssh.com";
  private static final Set<Integer> WITH_HANDLE =
      Set.of(
          SSH_FXP_READ,
          SSH_FXP_WRITE,
          SSH_FXP_FSTAT,
          SSH_FXP_FSETSTAT,
          SSH_FXP_READDIR,
          SSH_FXP_CLOSE);

  final Client client;
  final Partner partner;
  final FileServices services;
  final Connections connections;
  private final UploadRoute route;
  final PathRequests paths;
  private final Executor inOrder;
  private final Map<String, Handle> handles = new ConcurrentHashMap<>();
  private final Set<OpenFile> files = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean ended = new AtomicBoolean();
  private volatile @Nullable ProblemException unseenRefusal;

  /** An open file or folder. */
  interface Handle {
    /** Accepts a request whose handle has been read. It must not block. */
    void accept(Request request);
  }

  SftpSession(
      Client client,
      Partner partner,
      Connections connections,
      FileServices services,
      UploadRoute route) {
    this.client = client;
    this.partner = partner;
    this.connections = connections;
    this.services = services;
    this.route = route;
    paths = new PathRequests(partner, services, files);
    inOrder = MoreExecutors.newSequentialExecutor(connections.threads());
  }

  /** Dispatches a request without blocking. */
  void accept(Request request) {
    ProblemException refusal = unseenRefusal;
    if (refusal != null) {
      inOrder.execute(
          () -> {
            request.answerFailure(refusal);
            client.disconnect(refusal.detail());
          });
    } else if (WITH_HANDLE.contains(request.type)) {
      passToHandle(request);
    } else {
      serveInOrder(request, this::serve);
    }
  }

  private void passToHandle(Request request) {
    try {
      String id = request.readText();
      Handle handle = request.type == SSH_FXP_CLOSE ? handles.remove(id) : handles.get(id);
      if (handle == null) {
        throw Problem.BAD_REQUEST.because("That file or folder is not open.");
      }
      handle.accept(request);
    } catch (ProblemException e) {
      inOrder.execute(() -> request.answerFailure(e));
    }
  }

  /** {@code action} answers the request, or throws. */
  void serveInOrder(Request request, Consumer<Request> action) {
    inOrder.execute(
        () -> {
          try {
            action.accept(request);
          } catch (RuntimeException e) {
            request.answerFailure(partner.failed(e));
          }
        });
  }

  private void serve(Request request) {
    switch (request.type) {
      case SSH_FXP_INIT -> request.answerVersion(POSIX_RENAME, LIMITS);
      case SSH_FXP_REALPATH ->
          request.answerNames(
              List.of(FileFacts.ofFolder().named(request.readPath().toString())),
              partner.inbox.id());
      case SSH_FXP_STAT, SSH_FXP_LSTAT -> request.answerAttributes(paths.stat(request.readPath()));
      case SSH_FXP_EXTENDED -> serveExtension(request);
      case SSH_FXP_OPEN -> openFile(request);
      case SSH_FXP_OPENDIR -> openFolder(request);
      default -> {
        change(request);
        request.answerOk();
      }
    }
  }

  private void change(Request request) {
    switch (request.type) {
      case SSH_FXP_SETSTAT -> paths.setAttributes(request.readPath(), request.readSize());
      case SSH_FXP_MKDIR -> services.stored().makeFolder(partner, request.readPath());
      case SSH_FXP_RMDIR -> services.stored().removeFolder(partner, request.readPath());
      case SSH_FXP_REMOVE -> paths.remove(request.readPath());
      case SSH_FXP_RENAME -> rename(request, false);
      default -> throw unsupported();
    }
  }

  private void serveExtension(Request request) {
    switch (request.readText()) {
      case LIMITS -> request.answerLimits();
      case POSIX_RENAME -> {
        rename(request, true);
        request.answerOk();
      }
      default -> throw unsupported();
    }
  }

  private static ProblemException unsupported() {
    return Problem.METHOD_NOT_ALLOWED.because(
        "This server supports only plain files and folders: no links or other extensions.");
  }

  private void rename(Request request, boolean mayReplace) {
    InboxPath from = request.readPath();
    InboxPath to = request.readPath();
    paths.awaitClosing(from);
    paths.awaitClosing(to);
    try (Turn unused = new Turn(this, TransferQueue.Kind.LONG)) {
      paths.rename(from, to, mayReplace);
    }
  }

  private void openFolder(Request request) {
    InboxPath path = request.readPath();
    requireRoomForHandle();
    if (!paths.stat(path).folder()) {
      throw Problem.NOT_FOUND.because(path.quoted() + " is not a folder.");
    }
    request.answerHandle(register(new FolderListing(this, partner.prefixOf(path))));
  }

  private void openFile(Request request) {
    InboxPath path = request.readPath();
    int flags = request.readInt();
    paths.awaitClosing(path);
    requireRoomForHandle();
    OpenFile file =
        (flags & (SSH_FXF_WRITE | SSH_FXF_APPEND)) == 0
            ? new FileDownload(this, path)
            : new FileUpload(this, path, flags, route);
    file.prepare();
    if (!connections.openFiles().tryAcquire()) {
      throw Problem.BUSY.because("Too many files are open on the server. Try again shortly.");
    }
    files.add(file);
    if (ended.get()) {
      file.abandon();
    }
    connections
        .threads()
        .execute(
            () -> {
              try {
                file.run(request);
              } finally {
                connections.openFiles().release();
              }
            });
  }

  private void requireRoomForHandle() {
    long folders = handles.values().stream().filter(FolderListing.class::isInstance).count();
    if (files.size() + folders >= MOST_HANDLES) {
      throw Problem.BUSY.because(
          "A session can have at most %d files and folders open; close some first."
              .formatted(MOST_HANDLES));
    }
  }

  String register(Handle handle) {
    String id = Workspace.newId();
    handles.put(id, handle);
    return id;
  }

  void closed(OpenFile file) {
    files.remove(file);
  }

  /**
   * If the client ignores a failed CLOSE, fails its next request with the reason and disconnects
   * it.
   */
  void closeFailed(ProblemException refusal) {
    if (client.ignoresFailedClose()) {
      unseenRefusal = refusal;
    }
  }

  /**
   * Called when no more requests will come. Files that are still open after the queued requests
   * have been served are abandoned.
   */
  void end() {
    if (!ended.getAndSet(true)) {
      inOrder.execute(() -> files.forEach(OpenFile::abandon));
    }
  }
}
