package org.hashdrop.memory;

import static org.hashdrop.memory.BufferBudget.SEGMENT;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Sizes;

/**
 * Bytes held in pooled segments, under a reservation in the budget. It has one owner at a time, who
 * hands it on or closes it. Segments are taken as bytes arrive.
 */
public final class PartBuffer implements AutoCloseable {
  private final BufferBudget budget;
  private final List<byte[]> segments = new ArrayList<>();
  private long reserved;
  private long capacity;
  private long size;

  PartBuffer(BufferBudget budget) {
    this.budget = budget;
  }

  public long size() {
    return size;
  }

  public long capacity() {
    return capacity;
  }

  /** What the buffer takes from the budget. */
  public long reserved() {
    return reserved;
  }

  public boolean isFull() {
    return size == capacity;
  }

  /** Raises the capacity, waiting for the budget as {@link BufferBudget#reserve} does. */
  public void growTo(long newCapacity) {
    long wanted = Sizes.roundUp(newCapacity, SEGMENT);
    if (wanted > reserved) {
      budget.raise(reserved, wanted);
      reserved = wanted;
    }
    capacity = Math.max(capacity, newCapacity);
  }

  /** Sets an empty buffer's capacity, unless that needs room that others want. */
  public boolean tryResize(long newCapacity) {
    long wanted = Sizes.roundUp(newCapacity, SEGMENT);
    if (wanted > reserved && !budget.tryRaise(reserved, wanted)) {
      return false;
    }
    reserved = Math.max(reserved, wanted);
    capacity = newCapacity;
    return true;
  }

  /** Reads until the buffer is full or the source ends. After a failure it keeps what arrived. */
  public void fill(InputStream source) throws IOException {
    while (size < capacity) {
      if (size == (long) segments.size() * SEGMENT) {
        segments.add(budget.takeSegment());
      }
      int offset = (int) (size % SEGMENT);
      int room = (int) Math.min(SEGMENT - offset, capacity - size);
      int count = source.read(segmentAt(size), offset, room);
      if (count < 0) {
        return;
      }
      size += count;
    }
  }

  /** Copies bytes from {@code position} on, as far as the end of their segment. */
  public int copyTo(long position, byte[] into, int offset, int length) {
    if (position >= size) {
      return -1;
    }
    int start = (int) (position % SEGMENT);
    int count = (int) Math.min(Math.min(length, SEGMENT - start), size - position);
    System.arraycopy(segmentAt(position), start, into, offset, count);
    return count;
  }

  /** Shows each segment's bytes in order, without copying them. */
  public void forEachSegment(Consumer<ByteBuffer> reader) {
    for (long position = 0; position < size; position += SEGMENT) {
      reader.accept(
          ByteBuffer.wrap(segmentAt(position), 0, (int) Math.min(SEGMENT, size - position)));
    }
  }

  /** A new stream over the bytes. Each attempt of a request opens its own. */
  public InputStream open() {
    return new BulkInputStream() {
      private long position;

      @Override
      protected int readSome(byte[] into, int offset, int length) {
        int count = copyTo(position, into, offset, length);
        position += Math.max(count, 0);
        return count;
      }
    };
  }

  private byte[] segmentAt(long position) {
    return segments.get((int) (position / SEGMENT));
  }

  /** Empties the buffer and keeps its reservation. */
  public void clear() {
    size = 0;
  }

  /** Gives back the room that the bytes do not use. */
  public void trim() {
    long kept = Sizes.roundUp(size, SEGMENT);
    while ((long) segments.size() * SEGMENT > kept) {
      budget.recycle(segments.remove(segments.size() - 1));
    }
    if (kept < reserved) {
      budget.lower(reserved, kept);
    }
    reserved = kept;
    capacity = size;
  }

  @Override
  public void close() {
    clear();
    trim();
  }
}
