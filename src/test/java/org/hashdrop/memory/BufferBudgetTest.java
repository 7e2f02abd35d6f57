package org.hashdrop.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.content.Sizes.MIB;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.api.Test;

class BufferBudgetTest {
  @Test
  void largeBuffersLeaveRoomForSmallOnes() {
    BufferBudget budget = new BufferBudget(16L * MIB, Duration.ofMillis(20));
    PartBuffer large = budget.reserve(budget.largestBuffer());

    assertThatThrownBy(() -> budget.reserve(2L * MIB)).hasMessageContaining("UPLOAD_MEMORY");
    assertThat(budget.tryReserve(1)).isNull();
    budget.reserve(MIB).close();

    large.close();
    assertThat(budget.used()).isZero();
  }

  @Test
  void aWaiterTakesBackWhatWasBorrowed() {
    BufferBudget budget = new BufferBudget(16L * MIB, Duration.ofSeconds(30));
    PartBuffer borrowed = budget.tryReserve(12L * MIB);
    budget.addBorrower(borrowed::close);

    try (PartBuffer needed = budget.reserve(5L * MIB)) {
      assertThat(budget.used()).isEqualTo(needed.capacity());
    }
  }

  @Test
  void manyThreadsShareItWithoutExcessOrMixedBytes() throws Exception {
    BufferBudget budget = new BufferBudget(8L * MIB, Duration.ofSeconds(60));
    ExecutorService threads = Executors.newFixedThreadPool(12);
    List<Callable<Boolean>> users =
        IntStream.range(0, 120)
            .<Callable<Boolean>>mapToObj(seed -> () -> use(budget, seed))
            .toList();

    for (Future<Boolean> intact : threads.invokeAll(users)) {
      assertThat(intact.get()).isTrue();
    }
    threads.shutdown();
    assertThat(budget.used()).isZero();
  }

  private static boolean use(BufferBudget budget, int seed) throws IOException {
    byte[] content = Bytes.of(new Random(seed).nextInt(3 * MIB), seed);
    try (PartBuffer buffer = budget.reserve(content.length + 100_000L)) {
      assertThat(budget.used()).isLessThanOrEqualTo(budget.capacity());
      buffer.fill(new ByteArrayInputStream(content));
      buffer.trim();
      return Arrays.equals(buffer.open().readAllBytes(), content);
    }
  }
}
