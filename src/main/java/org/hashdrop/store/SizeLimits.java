package org.hashdrop.store;

import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;

/** Decides whether a file fits the limits of the settings and the store, and sizes its S3 parts. */
public final class SizeLimits {
  private final long maxSize;
  private final long usualPart;
  private final int maxParts;
  private final boolean equalParts;

  /** {@code maxSize} is {@link Long#MAX_VALUE} where none is set. */
  SizeLimits(long maxSize, long partSize, long largestBuffer, int maxParts, boolean equalParts) {
    this.maxSize = maxSize;
    // A part too large for memory must be paged, so only a file that needs such parts gets them.
    this.usualPart = Math.min(partSize, largestBuffer);
    this.maxParts = maxParts;
    this.equalParts = equalParts;
  }

  /** The largest file of known length. */
  public long largestFile() {
    return Math.min(maxSize, PartPlan.MOST_PART * maxParts);
  }

  /** Refuses a file of this many bytes if it cannot be stored, naming the setting to raise. */
  public void requireFits(long size) {
    if (size > maxSize) {
      throw tooLarge(maxSize, "UPLOAD_MAX_SIZE sets that limit.");
    }
    if (size > largestFile()) {
      throw tooLarge(
          largestFile(),
          "It needs more S3 parts than the store allows; see UPLOAD_BUCKET_MAX_PARTS.");
    }
  }

  /** The parts for a file of at most {@code size} bytes, which may be {@link Sizes#UNKNOWN}. */
  public PartPlan plan(long size) {
    return size == Sizes.UNKNOWN && !equalParts
        ? new PartPlan(usualPart, PartPlan.MOST_PART, maxParts)
        : equalPlan(size);
  }

  /** Like {@link #plan}, but with parts of one size even if the length is unknown. */
  public PartPlan equalPlan(long size) {
    long expected = size == Sizes.UNKNOWN && maxSize < Long.MAX_VALUE ? maxSize : size;
    long part = Math.max(usualPart, partFor(Math.min(Math.max(expected, 0), largestFile())));
    return new PartPlan(part, part, maxParts);
  }

  private long partFor(long size) {
    return Sizes.roundUp(Sizes.ceilDiv(size, maxParts), Sizes.MIB);
  }

  /** The refusal for a file of undeclared length that has used all of its parts. */
  public static ProblemException outgrown(PartPlan plan) {
    return tooLarge(
        plan.capacity(), "Declare its length beforehand, or raise UPLOAD_BUCKET_PART_SIZE.");
  }

  public static ProblemException tooLarge(long limit, String remedy) {
    return Problem.TOO_LARGE.because(
        "The file is larger than %s (%d bytes). %s"
            .formatted(Sizes.describe(limit), limit, remedy));
  }
}
