package org.hashdrop.sftp;

import static java.util.Objects.requireNonNull;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_CLOSE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_FSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_READ;

import com.google.common.io.ByteStreams;
import com.google.common.primitives.Longs;
import java.io.IOException;
import java.io.InputStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.trail.Action;
import org.jspecify.annotations.Nullable;

/** A stored file that a partner reads. Its hash is verified if it is read from start to end. */
final class FileDownload extends OpenFile {
  private static final int LARGEST_READ = 255 * Sizes.KIB;

  /** Skipping this many bytes is cheaper than a new request to the store. */
  private static final long LONGEST_SKIP = Sizes.MIB;

  private @Nullable Found found;
  private @Nullable InputStream bytes;
  private long position;

  private record Found(Version version, Content content) {}

  FileDownload(SftpSession session, InboxPath path) {
    super(session, path);
  }

  @Override
  void lookUp() {
    Version version =
        session.services.stored().newest(session.partner.nameOf(path)).orElseThrow(path::notFound);
    found = new Found(version, session.services.reader().byVersion(version));
  }

  @Override
  void transfer() throws IOException {
    Found file = requireNonNull(found);
    session.partner.record(Action.DOWNLOADED, file.version(), null);
    try {
      for (Request request = next(); request.type != SSH_FXP_CLOSE; request = next()) {
        switch (request.type) {
          case SSH_FXP_READ -> read(file.content(), request.readLong(), request.readInt());
          case SSH_FXP_FSTAT ->
              answer(stat -> stat.answerAttributes(FileFacts.of(file.version())), 0);
          default -> throw Problem.BAD_REQUEST.because("The file is open for reading only.");
        }
      }
    } finally {
      closeBytes();
    }
  }

  private void read(Content content, long offset, int wanted) throws IOException {
    if (offset >= content.size()) {
      answer(Request::answerEnd, 0);
      return;
    }
    int length =
        (int) Longs.min(Integer.toUnsignedLong(wanted), LARGEST_READ, content.size() - offset);
    byte[] block = new byte[length];
    ByteStreams.readFully(streamAt(content, offset), block);
    position = offset + length;
    answer(request -> request.answerData(block), length);
  }

  private InputStream streamAt(Content content, long offset) throws IOException {
    if (bytes != null && offset >= position && offset - position <= LONGEST_SKIP) {
      bytes.skipNBytes(offset - position);
    } else {
      closeBytes();
      bytes = session.services.reader().open(content, offset, content.size());
    }
    return bytes;
  }

  private void closeBytes() throws IOException {
    if (bytes != null) {
      bytes.close();
    }
  }

  @Override
  ProblemException report(Exception failure) {
    return session.partner.failed(failure);
  }
}
