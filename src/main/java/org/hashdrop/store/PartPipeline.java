package org.hashdrop.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.store.Multipart.Part;
import org.jspecify.annotations.Nullable;

/**
 * Sends one upload's S3 parts in parallel while the reading thread fills the next.
 *
 * <p>While parts are being sent, another buffer is filled only if the memory budget has room for
 * it. Otherwise the reading thread waits for its own parts, which slows the client.
 */
public final class PartPipeline implements AutoCloseable {
  /** Each part larger than the budget occupies one of the few read-back threads for a long time. */
  private static final int MOST_PAGED_PARTS = 4;

  /** Creates the buffer for an S3 part. */
  interface Buffers {
    PartBuffer open(long size, @Nullable PartBuffer previous);
  }

  private final BufferBudget budget;
  private final Buffers buffers;
  private final StoreThreads threads;
  private final int parallelParts;
  private final IntConsumer onProgress;
  private final int firstNumber;

  @GuardedBy("this")
  private final NavigableMap<Integer, Part> stored = new TreeMap<>();

  @GuardedBy("this")
  private @Nullable PartBuffer filling;

  @GuardedBy("this")
  private @Nullable PartBuffer lastSent;

  @GuardedBy("this")
  private @Nullable Throwable failure;

  @GuardedBy("this")
  private int sending;

  @GuardedBy("this")
  private int nextNumber;

  @GuardedBy("this")
  private int firstMissing;

  PartPipeline(
      BufferBudget budget,
      Buffers buffers,
      StoreThreads threads,
      int parallelParts,
      int firstNumber,
      IntConsumer onProgress) {
    this.budget = budget;
    this.buffers = buffers;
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

  /** An empty buffer of {@code size} bytes for the next part, which the pipeline still owns. */
  public synchronized PartBuffer nextBuffer(long size) {
    int most =
        size > budget.largestBuffer() ? Math.min(parallelParts, MOST_PAGED_PARTS) : parallelParts;
    while (sending > 0 && failure == null && (sending >= most || !budget.hasRoomFor(size))) {
      awaitPart();
    }
    throwIfFailed();
    filling = buffers.open(size, lastSent);
    return filling;
  }

  /** Starts sending the buffer that was last handed out, as the next part of {@code upload}. */
  public synchronized void send(Multipart upload) {
    PartBuffer buffer = requireNonNull(filling);
    int number = nextNumber++;
    threads.startSending(buffer, () -> sendPart(upload, number, buffer));
    lastSent = buffer;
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
    try (buffer) {
      record(upload.send(number, buffer));
    } catch (RuntimeException | Error e) {
      synchronized (this) {
        failure = requireNonNullElse(failure, e);
      }
    } finally {
      partEnded();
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

  private synchronized void partEnded() {
    sending--;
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

  /**
   * Waits for one part. An interrupt does not end the wait, because the senders still use the
   * buffers, and they have their own timeouts.
   */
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

  /** Waits for the parts that are being sent, and frees the buffers. It commits nothing. */
  @Override
  public synchronized void close() {
    if (filling != null) {
      detach().close();
    }
    awaitAll();
  }
}
