package org.hashdrop.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.content.Sizes.MIB;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.hashdrop.content.Digests;
import org.hashdrop.content.Problem;
import org.hashdrop.testing.Background;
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

  @Test
  void aBufferPaysOnlyForWhatHasArrived() throws IOException {
    BufferBudget budget = new BufferBudget(8L * MIB, Duration.ZERO);
    MemorySwap swap = new MemorySwap();

    try (PartBuffer buffer = budget.open(5L * MIB, swap, null)) {
      buffer.fill(Bytes.stream(100_000, 1));

      assertThat(budget.used()).isBetween(100_000L, 100_000L + SegmentPool.SEGMENT);
      assertThat(swap.writes).hasValue(0);
    }
  }

  @Test
  void buffersOfAnySizeSurviveBeingPagedAtAnyMoment() throws Exception {
    BufferBudget budget = new BufferBudget(2L * MIB, Duration.ofSeconds(60));

    List<CompletableFuture<Integer>> users =
        IntStream.range(0, 40)
            .mapToObj(seed -> Background.start(() -> page(budget, seed)))
            .toList();

    assertThat(users.stream().mapToInt(CompletableFuture::join).sum()).isGreaterThan(40);
    assertThat(budget.used()).isZero();
  }

  /** Returns how many pieces were written. */
  private static int page(BufferBudget budget, int seed) throws IOException {
    Random random = new Random(seed);
    byte[] content = Bytes.of(1 + random.nextInt(5 * MIB), seed);
    CRC32C crc = new CRC32C();
    crc.update(content);
    MemorySwap swap = new MemorySwap();
    try (PartBuffer buffer = budget.open(content.length, swap, null)) {
      buffer.track("SHA-256");
      for (int at = 0, step; at < content.length; at += step) {
        step = Math.min(content.length - at, 1 + random.nextInt(MIB));
        buffer.fill(new ByteArrayInputStream(content, at, step));
        assertThat(budget.used()).isLessThanOrEqualTo(budget.capacity());
      }

      assertThat(HexFormat.of().formatHex(buffer.digest("SHA-256")))
          .isEqualTo(Bytes.sha256(content));
      assertThat(buffer.crc32c()).isEqualTo(crc.getValue());
      assertThat(swap.reads).as("checksums need no piece").hasValue(0);
      assertThat(Arrays.mismatch(buffer.open().readAllBytes(), content)).isEqualTo(-1);
      assertThat(buffer.digest("MD5")).isEqualTo(Digests.of("MD5").digest(content));
      int position = random.nextInt(content.length);
      byte[] one = new byte[1];
      buffer.copyTo(position, one, 0, 1);
      assertThat(one[0]).isEqualTo(content[position]);
    }
    assertThat(swap.cleared).isTrue();
    return swap.writes.get();
  }

  @Test
  void aFailedPageOutLosesNothingAndIsWhatWaitersAreTold() throws IOException {
    BufferBudget budget = new BufferBudget(2L * MIB, Duration.ofMillis(200));
    byte[] content = Bytes.fresh(3 * MIB / 2);
    MemorySwap swap = new MemorySwap();
    swap.away = true;

    try (PartBuffer resting = budget.open(5L * MIB, swap, null);
        PartBuffer next = budget.open(5L * MIB, swap, null)) {
      resting.fill(new ByteArrayInputStream(content));

      assertThatThrownBy(() -> next.fill(Bytes.stream(MIB, 1))).hasMessage("away");
      assertThat(Arrays.mismatch(resting.open().readAllBytes(), content)).isEqualTo(-1);
    }
    assertThat(budget.used()).isZero();
  }

  private static final class MemorySwap implements Swap {
    final AtomicInteger writes = new AtomicInteger();
    final AtomicInteger reads = new AtomicInteger();
    volatile boolean away;
    volatile boolean cleared;

    @Override
    public Piece write(List<ByteBuffer> slices) {
      if (away) {
        throw Problem.STORE_UNAVAILABLE.because("away");
      }
      ByteBuffer copy = ByteBuffer.allocate(slices.stream().mapToInt(ByteBuffer::remaining).sum());
      slices.forEach(copy::put);
      writes.incrementAndGet();
      return () -> {
        reads.incrementAndGet();
        return new ByteArrayInputStream(copy.array());
      };
    }

    @Override
    public void clear() {
      cleared = true;
    }
  }

  @Test
  void releasingABufferEndsEveryWayToReadIt() throws IOException {
    BufferBudget budget = new BufferBudget(8L * MIB, Duration.ZERO);
    PartBuffer mine = budget.reserve(100);
    mine.fill(Bytes.stream(100, 1));
    InputStream begun = mine.open();
    InputStream untouched = mine.open();
    assertThat(begun.read()).isNotNegative();

    mine.close();

    try (PartBuffer theirs = budget.reserve(100)) {
      theirs.fill(Bytes.stream(100, 2));
      Stream.<ThrowingCallable>of(
              begun::readAllBytes,
              untouched::read,
              mine::open,
              mine::crc32c,
              () -> mine.copyTo(0, new byte[1], 0, 1),
              () -> mine.fill(Bytes.stream(1, 1)))
          .forEach(use -> assertThatThrownBy(use).hasMessageContaining("released"));
    }
  }
}
