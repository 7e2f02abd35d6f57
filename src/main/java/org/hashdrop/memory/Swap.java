package org.hashdrop.memory;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.hashdrop.content.Internal;

/** Where one buffer's bytes go when the budget runs short. Several threads may write at once. */
@Internal
public interface Swap {
  /** Bytes that have left memory. */
  interface Piece {
    /** A new stream, which fails before its end if the bytes have changed. The caller closes it. */
    InputStream open();
  }

  /** Keeps the slices as one piece. They must not be used after this returns. */
  Piece write(List<ByteBuffer> slices);

  /** Removes every piece that was written, or tried. It does not fail. */
  void clear();
}
