package org.hashdrop.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.store.Multipart.Part;
import org.jspecify.annotations.Nullable;

/**
 * Sends one upload's parts in parallel while its reader fills the next.
 *
 * <p>The upload keeps one buffer throughout, so once admitted it cannot be starved. It takes more
 * only while nobody waits for the budget, and gives each back as its part is stored. With no more
 * to be had, the reader waits for its own part, which slows the client.
 */
public final class PartPipeline implements AutoCloseable {
  private final BufferBudget budget;
  private final Executor threads;
  private final int parallelParts;
  private final IntConsumer onProgress;
  private final int firstNumber;

  // Guarded by this.
  private final NavigableMap<Integer, Part> stored = new TreeMap<>();
  private @Nullable PartBuffer filling;
  private @Nullable PartBuffer idle;
  private @Nullable Throwable failure;
  private int sending;
  private int nextNumber;
  private int firstMissing;

  PartPipeline(
      BufferBudget budget,
      Executor threads,
      int parallelParts,
      int firstNumber,
      IntConsumer onProgress) {
    this.budget = budget;
    this.threads = threads;
    this.parallelParts = parallelParts;
    this.onProgress = onProgress;
    this.firstNumber = firstNumber;
    this.nextNumber = firstNumber;
    this.firstMissing = firstNumber;
  }

  /** The number that the next part sent will have. */
  public synchronized int nextNumber() {
    return nextNumber;
  }

  /**
   * An empty buffer for the next part, which the pipeline still owns. It has {@code size} bytes, or
   * the last part's size if that was less and the budget has no room.
   */
  public PartBuffer nextBuffer(long size) {
    PartBuffer buffer = reuseOrBorrow(size);
    if (buffer == null) {
      // Reserving can wait, and must not hold up parts that finish meanwhile.
      buffer = budget.reserve(size);
      synchronized (this) {
        filling = buffer;
      }
    }
    return buffer;
  }

  private synchronized @Nullable PartBuffer reuseOrBorrow(long size) {
    while (sending > 0 && failure == null) {
      filling = sending < parallelParts ? budget.tryReserve(size) : null;
      if (filling != null) {
        return filling;
      }
      awaitPart();
    }
    throwIfFailed();
    if (idle != null) {
      idle.tryResize(size);
    }
    filling = idle;
    idle = null;
    return filling;
  }

  /** Starts sending the buffer that was last handed out, as the next part of {@code upload}. */
  public synchronized void send(Multipart upload) {
    PartBuffer buffer = requireNonNull(filling);
    int number = nextNumber++;
    threads.execute(() -> sendPart(upload, number, buffer));
    filling = null;
    sending++;
  }

  /** Hands the buffer that was last handed out to the caller, who must close it. */
  synchronized PartBuffer detach() {
    PartBuffer buffer = requireNonNull(filling);
    filling = null;
    return buffer;
  }

  private void sendPart(Multipart upload, int number, PartBuffer buffer) {
    try {
      record(upload.send(number, buffer));
    } catch (RuntimeException | Error e) {
      synchronized (this) {
        failure = requireNonNullElse(failure, e);
      }
    } finally {
      release(buffer);
    }
  }

  private synchronized void record(Part part) {
    stored.put(part.number(), part);
    while (stored.containsKey(firstMissing)) {
      firstMissing++;
    }
    if (firstMissing > firstNumber) {
      onProgress.accept(firstMissing - 1);
    }
  }

  private synchronized void release(PartBuffer buffer) {
    sending--;
    if (sending == 0 && filling == null) {
      buffer.clear();
      idle = buffer;
    } else {
      buffer.close();
    }
    notifyAll();
  }

  /** Waits until every part sent is stored, and returns them in order. */
  public synchronized List<Part> drain() {
    awaitAll();
    throwIfFailed();
    return List.copyOf(stored.values());
  }

  private synchronized void throwIfFailed() {
    if (failure != null) {
      throw ProblemException.from(failure);
    }
  }

  private synchronized void awaitAll() {
    while (sending > 0) {
      awaitPart();
    }
  }

  /** An interrupt cannot cut this short: the senders still use the buffers, and time out anyway. */
  private synchronized void awaitPart() {
    boolean interrupted = false;
    for (int before = sending; sending == before; ) {
      try {
        wait();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Waits for the parts on their way and frees the buffers. It commits nothing. */
  @Override
  public synchronized void close() {
    if (filling != null) {
      detach().close();
    }
    awaitAll();
    if (idle != null) {
      idle.close();
      idle = null;
    }
  }
}
