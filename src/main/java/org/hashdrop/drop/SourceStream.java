package org.hashdrop.drop;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Problem;

/**
 * A dropped file's bytes. Their end is reported only if the file is still as it was seen, so a mix
 * of two states is never stored.
 */
final class SourceStream extends BulkInputStream {
  private final DroppedFile file;
  private final InputStream bytes;
  private long position;
  private boolean ended;

  SourceStream(DroppedFile file) throws IOException {
    this.file = file;
    file.beginReading();
    this.bytes = file.site().folder().open(file.path());
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) {
    if (!file.site().isRunning()) {
      throw Problem.NOT_READY.because("The service is stopping, so the file stays where it is.");
    }
    try {
      return ended ? -1 : checked(bytes.read(into, offset, length));
    } catch (IOException e) {
      file.readFailed(e);
      throw Problem.INCOMPLETE_BODY.because(
          "The file could not be read to its end (%s), and stays.".formatted(Reports.why(e)), e);
    }
  }

  private int checked(int count) throws IOException {
    position += Math.max(count, 0);
    if (count < 0) {
      // This frees a server's connection for the question that follows.
      close();
    }
    if (position > file.state().size() || (ended && !file.isAsSeenAfterReading(position))) {
      throw Problem.INCOMPLETE_BODY.because(
          "The file changed while it was read, and will be taken once it rests.");
    }
    if (ended && position < file.state().size()) {
      throw new EOFException("it is shorter than its folder says");
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    if (!ended) {
      ended = true;
      bytes.close();
    }
  }
}
