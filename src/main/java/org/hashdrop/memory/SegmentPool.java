package org.hashdrop.memory;

import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.hashdrop.content.Sizes;

/** The arrays that buffers are made of. Reusing them keeps file content from being garbage. */
final class SegmentPool {
  /** Small, since every reader that waits for its client holds one. */
  static final int SEGMENT = 16 * Sizes.KIB;

  private final Deque<ByteBuffer> spare = new ConcurrentLinkedDeque<>();

  /** A segment with no bytes: those of a segment run from 0 to its limit. */
  ByteBuffer take() {
    ByteBuffer segment = spare.pollFirst();
    return (segment != null ? segment : ByteBuffer.allocate(SEGMENT)).limit(0);
  }

  void recycle(List<ByteBuffer> segments) {
    segments.forEach(spare::addFirst);
  }

  /** Leaves the spare segments to the collector. */
  void drain() {
    spare.clear();
  }
}
