package org.hashdrop.drop.take;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.hashdrop.content.Internal;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * The threads that ingest files. Files that fit in one S3 part run many at a time, within half of
 * the memory budget. Larger files queue for a few threads of their own, so neither kind delays the
 * other.
 */
@Internal
public final class TakeThreads {
  private static final int LARGE_QUEUE = 1000;

  private final long partSize;
  private final long mostBytes;
  private final int mostSmall;
  private final ExecutorService smallThreads;
  private final ExecutorService largeThreads;

  @GuardedBy("this")
  private int small;

  @GuardedBy("this")
  private int large;

  @GuardedBy("this")
  private long bytes;

  public TakeThreads(int parallel, long partSize, long budget) {
    this.partSize = partSize;
    mostBytes = budget / 2;
    mostSmall = parallel;
    smallThreads = threads(parallel);
    largeThreads =
        threads((int) Math.max(1, Math.min(Math.min(parallel, 3), mostBytes / partSize / 2)));
  }

  private static ExecutorService threads(int count) {
    CustomizableThreadFactory factory = new CustomizableThreadFactory("drop-");
    factory.setDaemon(true);
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            count, count, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), factory);
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  /**
   * With a parallelism of 1 no file counts as large, so all share one queue and keep their order.
   */
  boolean isLarge(long size) {
    return size > partSize && mostSmall > 1;
  }

  synchronized boolean hasRoom(long size) {
    return isLarge(size)
        ? large < LARGE_QUEUE
        : small == 0 || (small < mostSmall && bytes + size <= mostBytes);
  }

  /** Waits for a small file's turn, unless {@code wanted} turns false. */
  synchronized void awaitRoom(long size, BooleanSupplier wanted) {
    awaitUntil(() -> hasRoom(size) || !wanted.getAsBoolean());
  }

  synchronized void awaitIdle(BooleanSupplier wanted) {
    awaitUntil(() -> isIdle() || !wanted.getAsBoolean());
  }

  private synchronized boolean isIdle() {
    return small + large == 0;
  }

  private void awaitUntil(BooleanSupplier done) {
    try {
      while (!done.getAsBoolean()) {
        wait(100);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  void start(long size, Runnable task) {
    book(size, 1);
    (isLarge(size) ? largeThreads : smallThreads)
        .execute(
            () -> {
              try {
                task.run();
              } finally {
                book(size, -1);
              }
            });
  }

  private synchronized void book(long size, int files) {
    if (isLarge(size)) {
      large += files;
    } else {
      small += files;
      bytes += files * size;
    }
    notifyAll();
  }

  void close() {
    smallThreads.shutdown();
    largeThreads.shutdown();
  }
}
