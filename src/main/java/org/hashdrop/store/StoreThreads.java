package org.hashdrop.store;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.memory.PartBuffer;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.stereotype.Component;

/** Threads for store calls that run in the background. Callers limit how many they start. */
@Component
public final class StoreThreads implements Executor, AutoCloseable {
  private static final int CALLS_AT_ONCE = 16;
  private static final int BATCH = 256;

  /**
   * Limits concurrent read-backs of swap objects. Each uses two connections and their buffers, and
   * under heavy load many S3 parts become full at the same time.
   */
  private static final int READ_BACKS_AT_ONCE = 32;

  private final ExecutorService pool;
  private final ThreadPoolExecutor readBacks;

  StoreThreads() {
    CustomizableThreadFactory factory = new CustomizableThreadFactory("store-");
    factory.setDaemon(true);
    pool =
        new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 10, TimeUnit.SECONDS, new SynchronousQueue<>(), factory);
    readBacks =
        new ThreadPoolExecutor(
            READ_BACKS_AT_ONCE,
            READ_BACKS_AT_ONCE,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            factory);
    readBacks.allowCoreThreadTimeOut(true);
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
  }

  /**
   * Starts a call whose body is {@code buffer}. The call waits in a queue if the buffer is large
   * and has swap objects to read back.
   */
  void startSending(PartBuffer buffer, Runnable call) {
    if (queues(buffer)) {
      buffer.pageOutIfHuge();
      readBacks.execute(call);
    } else {
      pool.execute(call);
    }
  }

  private static boolean queues(PartBuffer buffer) {
    return buffer.isPaged() && buffer.size() > Sizes.MIB;
  }

  /** Like {@link #startSending}, but waits for the call. */
  void send(PartBuffer buffer, Runnable call) {
    if (queues(buffer)) {
      join(CompletableFuture.runAsync(call, task -> startSending(buffer, task)));
    } else {
      call.run();
    }
  }

  /** Runs {@code call} on the items concurrently. After a failure it starts no more, and throws. */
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
    join(CompletableFuture.allOf(workers));
  }

  /** Like {@link #forEach}, but for any number of items. Returns how many there were. */
  @Internal
  public <T> long forAll(Stream<T> items, Consumer<T> call) {
    return Pages.inBatches(items, BATCH, batch -> forEach(batch, call));
  }

  /** Like {@link #forEach}, but returns the results in the order of their items. */
  @Internal
  public <T, R> List<R> map(List<T> items, Function<T, R> call) {
    Map<Integer, R> results = new ConcurrentSkipListMap<>();
    forEach(
        IntStream.range(0, items.size()).boxed().toList(),
        at -> results.put(at, call.apply(items.get(at))));
    return List.copyOf(results.values());
  }

  /** Waits for {@code work}, and throws its failure as a {@link ProblemException}. */
  @Internal
  public static void join(CompletableFuture<?> work) {
    try {
      work.join();
    } catch (CompletionException e) {
      throw ProblemException.from(e);
    }
  }

  @Override
  public void close() {
    pool.shutdown();
    readBacks.shutdown();
  }
}
