package org.hashdrop.memory;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.hashdrop.content.Internal;

/**
 * Where one buffer's bytes are paged out to when the memory budget runs short. Several threads may
 * write concurrently.
 */
@Internal
public interface Swap {
  /** A swap object: bytes that were paged out. The code, metrics and keys call it a piece. */
  interface Piece {
    /** A new stream, which fails before its end if the bytes have changed. The caller closes it. */
    InputStream open();
  }

  /** Stores the slices as one swap object. It must not use the slices after it returns. */
  Piece write(List<ByteBuffer> slices);

  /** Deletes every swap object, including those whose write failed. It never throws. */
  void clear();
}
