package org.hashdrop.resumable;

import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * What a client's way of sending chunks adds to the description of its file.
 *
 * @param series keeps files apart as an uploadId does, but is the same for each attempt at a file
 * @param size the whole file's, or {@link Sizes#UNKNOWN}
 * @param sizeIsExact false if the sender may have scaled an image after it took its size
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

  /** A widget takes any 200 for success, so no chunk of its may be set aside in silence. */
  public enum Sender {
    /** Knows that a file is stored only once an answer holds its receipt. */
    READS_ANSWERS,
    PARALLEL_WIDGET,
    IN_ORDER_WIDGET
  }
}
