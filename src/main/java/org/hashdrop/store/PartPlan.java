package org.hashdrop.store;

import java.util.stream.IntStream;
import org.hashdrop.content.Sizes;

/**
 * The sizes of one upload's S3 parts.
 *
 * <p>If the length is known, all parts have the same size. Otherwise the first three eighths of the
 * allowed parts have the first size, and the size doubles with each further sixteenth. So ordinary
 * files use small buffers, and 10,000 parts still carry 5 TiB.
 *
 * @param first the size of part 1
 * @param largest the size that parts grow to; equal to {@code first} if they do not grow
 */
public record PartPlan(long first, long largest, int maxParts) {
  static final long LEAST_PART = 5 * Sizes.MIB;
  static final long MOST_PART = 5 * Sizes.GIB;

  /** The size of the part with this number, counted from 1. */
  public long sizeOf(int number) {
    int doublings = Math.max(0, (number - 1) * 16 / maxParts - 5);
    return Math.min(largest, first << doublings);
  }

  /** The most bytes that the parts hold together. */
  public long capacity() {
    return first == largest
        ? first * maxParts
        : IntStream.rangeClosed(1, maxParts).mapToLong(this::sizeOf).sum();
  }
}
