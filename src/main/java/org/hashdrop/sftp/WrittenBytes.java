package org.hashdrop.sftp;

import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_CLOSE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_FSETSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_FSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_WRITE;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.LongFunction;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.memory.PartBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The WRITEs to an open file, as a stream that ends at its CLOSE. A write that arrives out of order
 * is buffered in the memory budget. The stream fails unless the writes make up one whole file.
 */
final class WrittenBytes extends BulkInputStream {
  /**
   * Limits on out-of-order writes. The ssh2 client keeps 64 writes of 32 KiB in flight. A gap that
   * is still open beyond these limits is treated as a hole in the file.
   */
  private static final long MOST_BYTES_AHEAD = 16 * Sizes.MIB;

  private static final int MOST_WRITES_AHEAD = 1024;

  private final OpenFile file;
  private final LongFunction<PartBuffer> buffers;
  private final NavigableMap<Long, PartBuffer> early = new TreeMap<>();

  /** The write that is being read. Closing the stream sends its response, or frees its buffer. */
  private @Nullable InputStream write;

  private volatile long keptLength;
  private long position;
  private volatile long furthest;
  private OptionalLong declaredSize = OptionalLong.empty();
  private boolean closed;

  /** {@code keptLength} is how much of an existing file the client expects to stay where it is. */
  WrittenBytes(OpenFile file, long keptLength, LongFunction<PartBuffer> buffers) {
    this.file = file;
    this.keptLength = keptLength;
    this.buffers = buffers;
  }

  static ProblemException notFromStartToEnd(String what) {
    return Problem.OFFSET_CONFLICT.because(
        what + ": this server accepts whole files only. Send all of the file, without resuming.");
  }

  FileFacts facts() {
    return FileFacts.ofFile(Math.max(furthest, keptLength), Instant.now());
  }

  /** True if the client opens an existing file and closes it unchanged, as {@code touch} does. */
  boolean leavesFileAlone() throws IOException {
    while (keptLength > 0 && write == null && !closed) {
      serve(file.next());
    }
    return closed && furthest == 0 && declaredSize.orElse(keptLength) == keptLength;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    while (true) {
      if (write != null) {
        int count = write.read(into, offset, length);
        if (count > 0) {
          position += count;
          return count;
        }
        write.close();
        write = null;
      } else if (!early.isEmpty() && early.firstKey() <= position) {
        requireUnwritten(early.firstKey());
        write = contentOf(early.pollFirstEntry().getValue());
      } else if (closed) {
        requireWhole();
        return -1;
      } else {
        serve(file.next());
      }
    }
  }

  private void serve(Request request) throws IOException {
    switch (request.type) {
      case SSH_FXP_WRITE -> take(request.readLong(), request.readBytes());
      case SSH_FXP_FSTAT -> file.answer(stat -> stat.answerAttributes(facts()), 0);
      case SSH_FXP_FSETSTAT -> {
        request.readSize().ifPresent(this::setSize);
        file.answer(Request::answerOk, 0);
      }
      case SSH_FXP_CLOSE -> closed = true;
      default ->
          throw Problem.METHOD_NOT_ALLOWED.because("A file cannot be read while it is written.");
    }
  }

  private void setSize(long size) {
    if (size == 0 && furthest == 0) {
      keptLength = 0;
    } else {
      declaredSize = OptionalLong.of(size);
    }
  }

  private void take(long offset, ByteBuffer data) throws IOException {
    int length = data.remaining();
    if (length == 0) {
      file.answer(Request::answerOk, 0);
      return;
    }
    requireUnwritten(offset);
    if (offset - position > MOST_BYTES_AHEAD || early.size() >= MOST_WRITES_AHEAD) {
      throw hole();
    }
    furthest = Math.max(furthest, offset + length);
    InputStream bytes =
        new ByteArrayInputStream(data.array(), data.arrayOffset(), length) {
          @Override
          public void close() {
            file.answer(Request::answerOk, 0);
          }
        };
    if (offset == position) {
      write = bytes;
      return;
    }
    Map.Entry<Long, PartBuffer> before = early.lowerEntry(offset + length);
    if (before != null && before.getKey() + before.getValue().size() > offset) {
      throw rewrite(offset);
    }
    PartBuffer buffer = buffers.apply(length);
    early.put(offset, buffer);
    buffer.fill(bytes);
    bytes.close();
  }

  private static InputStream contentOf(PartBuffer buffer) {
    return new FilterInputStream(buffer.openPageable()) {
      @Override
      public void close() throws IOException {
        try (buffer) {
          super.close();
        }
      }
    };
  }

  private void requireUnwritten(long offset) {
    if (offset < position) {
      throw rewrite(offset);
    }
  }

  private void requireWhole() {
    if (!early.isEmpty()) {
      throw hole();
    }
    long size = declaredSize.orElse(position);
    if (size != position) {
      throw Problem.INCOMPLETE_BODY.because(
          "The file's size was set to %d bytes, but %d were written. Send it again."
              .formatted(size, position));
    }
    if (declaredSize.isEmpty() && position < keptLength) {
      throw notFromStartToEnd("Only the start of the file was written again");
    }
  }

  private ProblemException hole() {
    return notFromStartToEnd("Nothing was written at byte " + position);
  }

  private static ProblemException rewrite(long offset) {
    return notFromStartToEnd("The bytes from " + offset + " on were written twice");
  }

  /**
   * Frees the buffers. A write that is still being read stays unanswered here, so that it gets the
   * failure as its response.
   */
  @Override
  public void close() throws IOException {
    early.values().forEach(PartBuffer::close);
    early.clear();
    if (write instanceof FilterInputStream fromBuffer) {
      fromBuffer.close();
    }
  }
}
