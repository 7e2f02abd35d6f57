package org.hashdrop.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.content.Sizes.GIB;
import static org.hashdrop.content.Sizes.MIB;

import java.util.Random;
import java.util.stream.IntStream;
import org.hashdrop.content.Sizes;
import org.junit.jupiter.api.Test;

class SizeLimitsTest {
  private static final long FIVE_TIB = 5 * 1024 * GIB;
  private static final long NO_MAX = Long.MAX_VALUE;

  @Test
  void anyKnownLengthUpTo5TibGetsEqualPartsThatTheStoreTakes() {
    Random random = new Random(7);
    for (int i = 0; i < 20_000; i++) {
      long size = i == 0 ? FIVE_TIB : random.nextLong((FIVE_TIB >> random.nextInt(40)) + 1);
      int maxParts = random.nextBoolean() ? 10_000 : random.nextInt(1024, 10_001);
      long usual = random.nextLong(5L * MIB, 64L * MIB);
      SizeLimits limits = new SizeLimits(NO_MAX, usual, 5 * GIB, maxParts, random.nextBoolean());

      limits.requireFits(size);
      PartPlan plan = limits.plan(size);

      assertThat(plan.first()).isBetween(5L * MIB, 5 * GIB).isEqualTo(plan.sizeOf(maxParts));
      assertThat(plan.first() * maxParts).isGreaterThanOrEqualTo(size);
      assertThat(plan.first())
          .as("no larger than needed")
          .isLessThanOrEqualTo(Math.max(usual, size / maxParts + MIB));
    }
  }

  @Test
  void anUnknownLengthReaches5TibAndStartsSmall() {
    PartPlan plan = new SizeLimits(NO_MAX, 5L * MIB, 5 * GIB, 10_000, false).plan(Sizes.UNKNOWN);

    assertThat(plan.capacity()).isGreaterThanOrEqualTo(FIVE_TIB);
    assertThat(plan.sizeOf((int) (16 * GIB / plan.first()))).isEqualTo(5L * MIB);
    assertThat(IntStream.rangeClosed(1, 10_000).mapToLong(plan::sizeOf))
        .isSorted()
        .allMatch(size -> size <= 5 * GIB);
  }

  @Test
  void theBudgetLimitsTheUsualPartButNotTheFile() {
    SizeLimits limits = new SizeLimits(NO_MAX, 64L * MIB, 8L * MIB, 10_000, false);

    limits.requireFits(FIVE_TIB);

    assertThat(limits.plan(GIB).first()).isEqualTo(8L * MIB);
    assertThat(limits.plan(FIVE_TIB).capacity()).isGreaterThanOrEqualTo(FIVE_TIB);
    assertThat(limits.plan(Sizes.UNKNOWN).capacity()).isGreaterThanOrEqualTo(FIVE_TIB);
  }

  @Test
  void aRefusalNamesTheStoresPartLimit() {
    SizeLimits limits = new SizeLimits(NO_MAX, 5L * MIB, 10 * GIB, 1000, false);

    limits.requireFits(5000 * GIB);
    assertThatThrownBy(() -> limits.requireFits(5000 * GIB + 1))
        .hasMessageContaining("UPLOAD_BUCKET_MAX_PARTS");
  }
}
