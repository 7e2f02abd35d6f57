package org.hashdrop.memory;

import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.hashdrop.content.Sizes;

/** The arrays that buffers are made of. Reusing them spares the JVM's garbage collector. */
final class SegmentPool {
  /** A segment is small, because every thread that waits for its client holds one. */
  static final int SEGMENT = 16 * Sizes.KIB;

  private final Deque<ByteBuffer> spare = new ConcurrentLinkedDeque<>();

  /** Returns an empty segment. A segment's bytes run from 0 to its limit. */
  ByteBuffer take() {
    ByteBuffer segment = spare.pollFirst();
    return (segment != null ? segment : ByteBuffer.allocate(SEGMENT)).limit(0);
  }

  void recycle(List<ByteBuffer> segments) {
    segments.forEach(spare::addFirst);
  }

  /** Releases the spare segments to the JVM's garbage collector. */
  void drain() {
    spare.clear();
  }
}
