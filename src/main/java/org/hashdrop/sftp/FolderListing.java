package org.hashdrop.sftp;

import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_CLOSE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_FSETSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_FSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_READDIR;

import com.google.common.base.Utf8;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.hashdrop.names.NameLevels.Entry;
import org.hashdrop.queue.TransferQueue;

/** An open folder. Between requests it keeps only its position, and no page of the listing. */
final class FolderListing implements SftpSession.Handle {
  /** Some clients accept no larger response. */
  private static final int ANSWER_BYTES = 64 * Sizes.KIB;

  /** The size of an entry's attributes and its {@code ls -l} line, without the name. */
  private static final int ENTRY_BYTES = 96;

  private final SftpSession session;
  private final String prefix;
  private String last = "";
  private boolean ended;

  FolderListing(SftpSession session, String prefix) {
    this.session = session;
    this.prefix = prefix;
  }

  @Override
  public void accept(Request request) {
    session.serveInOrder(request, this::serve);
  }

  private void serve(Request request) {
    switch (request.type) {
      case SSH_FXP_READDIR -> {
        List<FileFacts> entries = ended ? List.of() : nextEntriesInTurn();
        if (entries.isEmpty()) {
          request.answerEnd();
        } else {
          request.answerNames(entries, session.partner.inbox.id());
        }
      }
      case SSH_FXP_FSTAT -> request.answerAttributes(FileFacts.ofFolder());
      case SSH_FXP_CLOSE, SSH_FXP_FSETSTAT -> request.answerOk();
      default -> throw Problem.BAD_REQUEST.because("That is a folder, not a file.");
    }
  }

  private List<FileFacts> nextEntriesInTurn() {
    try (Turn unused = new Turn(session, TransferQueue.Kind.LISTING)) {
      return nextEntries();
    }
  }

  private List<FileFacts> nextEntries() {
    Iterator<Entry> listed = session.services.stored().list(prefix, last);
    List<FileFacts> entries = new ArrayList<>();
    String reached = last;
    int bytes = 0;
    while (bytes < ANSWER_BYTES && listed.hasNext()) {
      Entry entry = listed.next();
      String name = StoredFiles.bareName(entry);
      String shown = name.substring(prefix.length());
      // Removing a prefix that does not end in a slash can leave "", "." or "..".
      if (!name.equals(reached) && !shown.matches("\\.{0,2}")) {
        entries.add(FileFacts.of(entry.version()).named(shown));
        bytes +=
            ENTRY_BYTES + 2 * (Utf8.encodedLength(shown) + session.partner.inbox.id().length());
      }
      reached = name;
    }
    ended = !listed.hasNext();
    last = reached;
    return entries;
  }
}
