package org.hashdrop.memory;

import static java.util.Objects.requireNonNull;
import static org.hashdrop.memory.SegmentPool.SEGMENT;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive bytes of a buffer: segments at first, and one swap object after they are paged out.
 * The buffer's lock guards a span. A span does not change while it is being paged out or while the
 * buffer is sealed.
 */
@SuppressWarnings("ByteBufferBackingArray") // The pool allocates each segment by itself.
final class Span {
  /**
   * A larger swap object would save few requests, and hold its memory longer while it is written.
   */
  private static final long LARGEST = 16 * Sizes.MIB;

  final long start;
  private final List<ByteBuffer> segments = new ArrayList<>();
  private Swap.@Nullable Piece piece;
  private long size;
  private boolean leaving;

  Span(long start) {
    this.start = start;
  }

  long end() {
    return start + size;
  }

  /** How many bytes of the memory budget this span uses. */
  long resident() {
    return (long) segments.size() * SEGMENT;
  }

  boolean isPageable() {
    return !leaving && piece == null;
  }

  boolean takesMore() {
    return isPageable() && size < LARGEST;
  }

  void add(ByteBuffer segment) {
    segments.add(segment);
    size += segment.limit();
  }

  /**
   * Fills the last segment from the start of {@code segment}, so that only the final one has room.
   */
  int topUpFrom(ByteBuffer segment) {
    ByteBuffer last = segments.get(segments.size() - 1);
    int count = Math.min(SEGMENT - last.limit(), segment.limit());
    if (count > 0) {
      System.arraycopy(segment.array(), 0, last.array(), last.limit(), count);
      last.limit(last.limit() + count);
      System.arraycopy(segment.array(), count, segment.array(), 0, segment.limit() - count);
      segment.limit(segment.limit() - count);
      size += count;
    }
    return count;
  }

  /** Views of the segments; none if the bytes are paged out. */
  List<ByteBuffer> slices() {
    return segments.stream().map(ByteBuffer::duplicate).toList();
  }

  boolean isPaged() {
    return piece != null;
  }

  InputStream openPiece() {
    return requireNonNull(piece).open();
  }

  /** Passes the bytes to {@code reader}, starting at the buffer's position {@code from}. */
  void show(long from, Consumer<ByteBuffer> reader) {
    long skip = Math.max(0, from - start);
    if (piece != null) {
      readBack(skip, reader);
    }
    for (ByteBuffer slice : slices()) {
      if (skip < slice.limit()) {
        reader.accept(slice.position((int) Math.max(0, skip)));
      }
      skip -= SEGMENT;
    }
  }

  private void readBack(long skip, Consumer<ByteBuffer> reader) {
    try (InputStream bytes = openPiece()) {
      bytes.skipNBytes(skip);
      byte[] chunk = new byte[SEGMENT];
      for (int count = bytes.read(chunk); count >= 0; count = bytes.read(chunk)) {
        reader.accept(ByteBuffer.wrap(chunk, 0, count));
      }
    } catch (IOException e) {
      throw ProblemException.from(e);
    }
  }

  /** Copies bytes from the buffer's {@code position} on, at most as far as a segment's end. */
  int copyTo(long position, byte[] into, int offset, int length) {
    if (piece != null) {
      try (InputStream bytes = openPiece()) {
        bytes.skipNBytes(position - start);
        int count = bytes.readNBytes(into, offset, Math.min(length, SEGMENT));
        // Read to the end, because the swap object's checksum is verified only there.
        bytes.transferTo(OutputStream.nullOutputStream());
        return count;
      } catch (IOException e) {
        throw ProblemException.from(e);
      }
    }
    ByteBuffer segment = segments.get((int) ((position - start) / SEGMENT));
    int from = (int) ((position - start) % SEGMENT);
    int count = Math.min(length, segment.limit() - from);
    System.arraycopy(segment.array(), from, into, offset, count);
    return count;
  }

  void beginLeaving() {
    leaving = true;
  }

  /** Ends a page-out. {@code written} is null if it failed. */
  void endLeaving(Swap.@Nullable Piece written, SegmentPool pool) {
    leaving = false;
    piece = written;
    if (written != null) {
      recycle(pool);
    }
  }

  void recycle(SegmentPool pool) {
    pool.recycle(segments);
    segments.clear();
  }
}
