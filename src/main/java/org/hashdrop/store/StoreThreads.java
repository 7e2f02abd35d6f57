package org.hashdrop.store;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.hashdrop.content.ProblemException;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Threads for store calls that run beside their caller. Callers bound how many they start. */
public final class StoreThreads implements Executor, AutoCloseable {
  private static final int CALLS_AT_ONCE = 16;

  private final ExecutorService pool;

  StoreThreads() {
    CustomizableThreadFactory factory = new CustomizableThreadFactory("store-");
    factory.setDaemon(true);
    pool =
        new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 10, TimeUnit.SECONDS, new SynchronousQueue<>(), factory);
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
  }

  /** Runs {@code call} on several items at once. After a failure it starts no more, and throws. */
  public <T> void forEach(List<T> items, Consumer<T> call) {
    if (items.size() == 1) {
      call.accept(items.get(0));
      return;
    }
    AtomicInteger next = new AtomicInteger();
    Runnable worker =
        () -> {
          try {
            for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
              call.accept(items.get(i));
            }
          } finally {
            next.set(items.size());
          }
        };
    CompletableFuture<?>[] workers =
        new CompletableFuture<?>[Math.min(items.size(), CALLS_AT_ONCE)];
    Arrays.setAll(workers, i -> CompletableFuture.runAsync(worker, pool));
    try {
      CompletableFuture.allOf(workers).join();
    } catch (CompletionException e) {
      throw ProblemException.from(e);
    }
  }

  @Override
  public void close() {
    pool.shutdown();
  }
}
