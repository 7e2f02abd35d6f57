package org.hashdrop.download;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.store.Bucket;
import org.jspecify.annotations.Nullable;

/**
 * Reads a range of an object through a sliding window of concurrent range requests, because a store
 * limits the speed of each connection. The window's buffers are borrowed from the memory budget and
 * dropped as soon as an upload needs the memory. The reader then continues with one plain stream. A
 * slow reader also gets a plain stream.
 */
final class ReadAheadStream extends BulkInputStream {
  private static final long BLOCK = 4 * Sizes.MIB;
  private static final int WINDOW = 10;

  /** How many bytes one plain stream reads before the window is tried again. */
  private static final long PLAIN_SPAN = 16 * BLOCK;

  /** A reader counts as fast if it reads this much in a second, more than a socket can buffer. */
  private static final long LAP = 2 * BLOCK;

  private static final long FAST_LAP_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** While less memory than this is in use, a reader is assumed to be fast until it is measured. */
  private static final long QUIET_BUDGET = 2 * WINDOW * BLOCK;

  private final Bucket bucket;
  private final BufferBudget budget;
  private final Executor threads;
  private final String key;
  private final long start;
  private final long end;
  private final Runnable giveBack = this::dropWindow;

  /** The blocks are contiguous, and start at or after position. */
  @GuardedBy("this")
  private final Deque<Block> window = new ArrayDeque<>();

  // Only the reader's thread uses these fields.
  private long position;
  private @Nullable InputStream plain;
  private boolean closed;
  private @Nullable Boolean fast;
  private long lapStart;
  private long lapNanos;
  private long lastReturn = System.nanoTime();

  ReadAheadStream(
      Bucket bucket, BufferBudget budget, Executor threads, String key, long start, long end) {
    this.bucket = bucket;
    this.budget = budget;
    this.threads = threads;
    this.key = key;
    this.start = start;
    this.position = start;
    this.end = end;
    this.lapStart = start;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    if (closed) {
      throw new IOException("the stream is closed");
    }
    judgeSpeed();
    while (position < end) {
      int count =
          plain == null ? readWindow(into, offset, length) : plain.read(into, offset, length);
      if (count > 0) {
        position += count;
        lastReturn = System.nanoTime();
        return count;
      }
      plain = plain == null ? openPlain() : null;
    }
    return -1;
  }

  /** Measures the reader's speed, leaving out the time spent waiting for the store. */
  private void judgeSpeed() {
    lapNanos += System.nanoTime() - lastReturn;
    if (lapNanos > FAST_LAP_NANOS || position - lapStart >= LAP) {
      fast = lapNanos <= FAST_LAP_NANOS;
      lapStart = position;
      lapNanos = 0;
    }
  }

  /** Streams the next block, so that its first byte need not wait for its last. */
  private synchronized InputStream openPlain() {
    extendWindow(position + BLOCK);
    long span = !window.isEmpty() ? BLOCK : position == start ? LAP + BLOCK : PLAIN_SPAN;
    return bucket.open(key, position, Math.min(end, position + span));
  }

  /** Returns -1 if there is no window. */
  private synchronized int readWindow(byte[] into, int offset, int length)
      throws InterruptedIOException {
    Block head = window.peek();
    while (head != null && !head.finished) {
      try {
        wait();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException();
      }
      head = window.peek();
    }
    if (head == null) {
      return -1;
    }
    if (head.failure != null) {
      throw ProblemException.from(head.failure);
    }
    int count = head.buffer.copyTo(position - head.start, into, offset, length);
    if (position + count == head.end) {
      window.remove().buffer.close();
      extendWindow(head.end);
    }
    return count;
  }

  private synchronized void extendWindow(long startIfEmpty) {
    long next = window.isEmpty() ? startIfEmpty : window.getLast().end;
    while (isWorthAWindow() && next < end && window.size() < WINDOW) {
      PartBuffer buffer = budget.tryReserve(Math.min(BLOCK, end - next));
      if (buffer == null) {
        return;
      }
      Block block = new Block(next, buffer);
      budget.addBorrower(giveBack);
      threads.execute(block);
      window.add(block);
      next = block.end;
    }
  }

  private boolean isWorthAWindow() {
    return fast != null ? fast : budget.used() < QUIET_BUDGET;
  }

  private synchronized void dropWindow() {
    budget.removeBorrower(giveBack);
    for (Block block : window) {
      block.dropped = true;
      if (block.finished) {
        block.buffer.close();
      }
    }
    window.clear();
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    dropWindow();
    closed = true;
    if (plain != null) {
      plain.close();
    }
  }

  /** One range of the window. The fetching thread owns the buffer until it has finished. */
  private final class Block implements Runnable {
    final long start;
    final long end;
    final PartBuffer buffer;
    volatile boolean dropped;
    boolean finished;
    @Nullable Throwable failure;

    Block(long start, PartBuffer buffer) {
      this.start = start;
      this.end = start + buffer.capacity();
      this.buffer = buffer;
    }

    @Override
    public void run() {
      try (InputStream source = bucket.open(key, start, end)) {
        buffer.fill(untilDropped(source));
      } catch (IOException | RuntimeException | Error e) {
        failure = e;
      }
      synchronized (ReadAheadStream.this) {
        finished = true;
        if (dropped) {
          buffer.close();
        }
        ReadAheadStream.this.notifyAll();
      }
    }

    private InputStream untilDropped(InputStream source) {
      return new BulkInputStream() {
        @Override
        protected int readSome(byte[] into, int offset, int length) throws IOException {
          return dropped ? -1 : source.read(into, offset, length);
        }
      };
    }
  }
}
