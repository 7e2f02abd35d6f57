package org.hashdrop.store;

import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;

/** Decides whether a file fits the settings, the store and the budget, and in which parts. */
public final class SizeLimits {
  private final long maxSize;
  private final long usualPart;
  private final long largestPart;
  private final int maxParts;
  private final boolean equalParts;

  /** {@code maxSize} is {@link Long#MAX_VALUE} where none is set. */
  SizeLimits(long maxSize, long partSize, long largestBuffer, int maxParts, boolean equalParts) {
    this.maxSize = maxSize;
    this.largestPart = Math.min(largestBuffer, PartPlan.MOST_PART);
    this.usualPart = Math.min(partSize, largestPart);
    this.maxParts = maxParts;
    this.equalParts = equalParts;
  }

  /** The largest file of known length. */
  public long largestFile() {
    return Math.min(maxSize, largestPart * maxParts);
  }

  /** Refuses a file of this many bytes if it cannot be stored, naming the setting to raise. */
  public void requireFits(long size) {
    if (size > maxSize) {
      throw tooLarge(maxSize, "UPLOAD_MAX_SIZE sets that limit.");
    }
    if (size > PartPlan.MOST_PART * maxParts) {
      throw tooLarge(
          largestFile(), "The store takes too few parts for it; see UPLOAD_BUCKET_MAX_PARTS.");
    }
    if (size > largestFile()) {
      long memory = Sizes.ceilDiv(partFor(size) * 8 / 7, Sizes.MIB) + 1;
      throw tooLarge(largestFile(), "Raise UPLOAD_MEMORY to %dMB to take it.".formatted(memory));
    }
  }

  /** The parts for a file of at most {@code size} bytes, which may be {@link Sizes#UNKNOWN}. */
  public PartPlan plan(long size) {
    return size == Sizes.UNKNOWN && !equalParts
        ? new PartPlan(usualPart, largestPart, maxParts)
        : equalPlan(size);
  }

  /** As {@link #plan}, with parts of one size even if the length is unknown. */
  public PartPlan equalPlan(long size) {
    long expected = size == Sizes.UNKNOWN && maxSize < Long.MAX_VALUE ? maxSize : size;
    long part = Math.max(usualPart, partFor(Math.min(Math.max(expected, 0), largestFile())));
    part = Math.min(part, largestPart);
    return new PartPlan(part, part, maxParts);
  }

  private long partFor(long size) {
    return Sizes.roundUp(Sizes.ceilDiv(size, maxParts), Sizes.MIB);
  }

  /** The refusal for a file of undeclared length that has used all of its parts. */
  public static ProblemException outgrown(PartPlan plan) {
    return tooLarge(
        plan.capacity(),
        "Declare its length beforehand, or raise UPLOAD_BUCKET_PART_SIZE and UPLOAD_MEMORY.");
  }

  private static ProblemException tooLarge(long limit, String remedy) {
    return Problem.TOO_LARGE.because(
        "The file is larger than %s (%d bytes). %s"
            .formatted(Sizes.describe(limit), limit, remedy));
  }
}
