package org.hashdrop.resumable;

import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * The details of a chunked file that depend on the client's chunk protocol.
 *
 * @param series tells files apart as an uploadId does, but is the same for each attempt at a file
 * @param size the size of the whole file, or {@link Sizes#UNKNOWN}
 * @param sizeIsExact false if the sender may have scaled an image after measuring its size
 * @param named whether the file's name is recorded
 */
@Internal
public record ChunkTerms(
    Sender sender,
    String series,
    long size,
    boolean sizeIsExact,
    boolean named,
    @Nullable String type) {
  /** Numbered chunks at {@code /upload}. */
  public static final ChunkTerms USUAL =
      new ChunkTerms(Sender.READS_ANSWERS, "", Sizes.UNKNOWN, true, true, null);

  /**
   * The kind of client. An upload widget treats any 200 as success, so its chunks must never be
   * discarded silently.
   */
  public enum Sender {
    /** A client that knows that a file is stored only when a response contains its receipt. */
    READS_ANSWERS,
    PARALLEL_WIDGET,
    IN_ORDER_WIDGET
  }
}
