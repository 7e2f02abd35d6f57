package org.hashdrop.http.server;

import com.google.common.primitives.Bytes;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;

/** The shared memory limit for all request bodies that users' routes hold in memory. */
final class HeldBodies {
  /** Converting a body to text needs several times its size. */
  private static final long LARGEST = Math.min(Runtime.getRuntime().maxMemory() / 6, Sizes.GIB);

  private static final int BLOCK = 64 * Sizes.KIB;

  /** In KiB. Small bodies fit beside the largest one. */
  private final Semaphore free = new Semaphore(kibibytes(LARGEST + LARGEST / 8));

  private final AtomicLong releases = new AtomicLong();
  private final Duration patience;

  /** {@code patience} is how long a body waits while no memory is released. */
  HeldBodies(Duration patience) {
    this.patience = patience;
  }

  private static int kibibytes(long bytes) {
    return (int) Sizes.ceilDiv(bytes, Sizes.KIB);
  }

  /** {@code weight} is how many times its size a body counts. */
  static void requireFits(long size, int weight) {
    if (size > LARGEST / weight) {
      throw Problem.TOO_LARGE.because(
          "This route reads the body into memory, which has room for "
              + Sizes.describe(LARGEST / weight)
              + ". Send a file with its own Content-Type straight to direct:ingest, or raise -Xmx.");
    }
  }

  /** What one request holds, until it is closed. */
  final class Share implements AutoCloseable {
    private final AtomicInteger taken = new AtomicInteger();

    /**
     * A large body reserves all its memory first. Otherwise several could deadlock, each holding
     * half.
     */
    byte[] read(InputStream source, long declaredLength, int weight) throws IOException {
      requireFits(declaredLength, weight);
      if (declaredLength > Transfer.BRIEF_BYTES) {
        growTo(declaredLength * weight);
      }
      List<byte[]> blocks = new ArrayList<>();
      long size = 0;
      for (byte[] block = source.readNBytes(BLOCK);
          block.length > 0;
          block = source.readNBytes(BLOCK)) {
        size += block.length;
        requireFits(size, weight);
        growTo(size * weight);
        blocks.add(block);
      }
      return Bytes.concat(blocks.toArray(byte[][]::new));
    }

    private void growTo(long bytes) {
      int missing = Math.max(0, kibibytes(bytes) - taken.get());
      for (long seen = releases.get();
          !Uninterruptibles.tryAcquireUninterruptibly(free, missing, patience);
          seen = releases.get()) {
        if (seen == releases.get()) {
          throw Problem.BUSY.because(
              "The memory for bodies that routes read is full. Try again shortly; -Xmx sets how much there is.");
        }
      }
      taken.addAndGet(missing);
    }

    @Override
    public void close() {
      int held = taken.getAndSet(0);
      if (held > 0) {
        releases.incrementAndGet();
        free.release(held);
      }
    }
  }
}
