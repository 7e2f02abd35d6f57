package org.hashdrop.sftp;

import com.google.common.collect.EvictingQueue;
import com.google.common.collect.Queues;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Set;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Problem;
import org.hashdrop.sftp.TemporaryFiles.Staged;

/** One session's requests for a path, which may name an open, a temporary or a stored file. */
final class PathRequests {
  private final Partner partner;
  private final StoredFiles stored;
  private final TemporaryFiles temporary;
  private final Set<OpenFile> open;

  /** The expected final names of this session's latest temporary files. */
  private final Queue<String> intendedNames =
      Queues.synchronizedQueue(EvictingQueue.create(SftpSession.MOST_HANDLES));

  PathRequests(Partner partner, FileServices services, Set<OpenFile> open) {
    this.partner = partner;
    this.stored = services.stored();
    this.temporary = services.temporary();
    this.open = open;
  }

  /**
   * Waits for a pending CLOSE of this path, since a client may send its next request for a file
   * without waiting for the response.
   */
  void awaitClosing(InboxPath path) {
    open.stream().filter(file -> file.path.equals(path)).forEach(OpenFile::awaitIfClosing);
  }

  private Optional<FileFacts> beingWritten(InboxPath path) {
    awaitClosing(path);
    return open.stream()
        .filter(file -> file.path.equals(path))
        .flatMap(file -> file.writtenSoFar().stream())
        .findAny();
  }

  FileFacts stat(InboxPath path) {
    if (path.isRoot()) {
      return FileFacts.ofFolder();
    }
    FileName name = partner.nameOf(path);
    return beingWritten(path)
        .or(() -> temporary.find(name).map(Staged::facts))
        .or(() -> stored.find(name))
        .orElseThrow(path::notFound);
  }

  /** Accepts and ignores times and modes, since clients fail an upload if setting them fails. */
  void setAttributes(InboxPath path, OptionalLong size) {
    awaitClosing(path);
    if (size.isPresent() && size.getAsLong() != stat(path).size()) {
      throw WrittenBytes.notFromStartToEnd("A file's size cannot be changed");
    }
  }

  void noteStaged(FileName name) {
    intendedNames.add(temporary.intendedName(name));
  }

  void remove(InboxPath path) {
    awaitClosing(path);
    FileName name = partner.nameOf(path);
    Optional<Staged> staged = temporary.find(name);
    if (staged.isPresent()) {
      temporary.remove(partner, partner.writable(path), staged.get());
    } else if (isAboutToBeReplaced(name)) {
      // The file stays, and the rename that follows adds a version to it.
      partner.writable(path);
    } else {
      stored.remove(partner, path);
    }
  }

  /**
   * True if the client removes a file only to rename its new version onto it. An admin may really
   * want it deleted, so for an admin the temporary file must be from this session.
   */
  private boolean isAboutToBeReplaced(FileName name) {
    return (intendedNames.contains(name.text()) || !partner.mayDelete(name))
        && temporary.isAnyMeantFor(name);
  }

  void rename(InboxPath from, InboxPath to, boolean mayReplace) {
    if (beingWritten(from).isPresent()) {
      throw Problem.PRECONDITION_FAILED.because("Close " + from.quoted() + " before renaming it.");
    }
    Optional<Staged> staged = temporary.find(partner.nameOf(from));
    if (staged.isEmpty()) {
      stored.rename(partner, from, to, mayReplace);
      return;
    }
    FileName old = partner.writable(from);
    FileName name = stored.newName(partner, to);
    if (temporary.isTemporary(name)) {
      temporary.move(partner, old, staged.get(), name);
    } else {
      temporary.commit(partner, old, staged.get(), name);
    }
  }
}
