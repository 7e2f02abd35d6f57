package org.hashdrop.memory;

import static java.util.Objects.requireNonNull;
import static org.hashdrop.memory.SegmentPool.SEGMENT;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one S3 part, in pooled segments that are charged to the memory budget. The owner
 * must pass the buffer on or close it. After it is closed, the buffer and its streams fail on any
 * use, because the segments then hold another upload's bytes.
 *
 * <p>A buffer with a {@link Swap} is charged as bytes arrive, and the {@link Pager} may page them
 * out at any time, even while the owner waits for more. Reading a buffer seals it, which stops
 * further paging. A buffer without a swap is charged in advance.
 */
public final class PartBuffer implements Payload, AutoCloseable {
  /**
   * An upload that fills its S3 parts without paging is the cheapest to serve. It gets memory
   * before other waiting uploads, except those that have waited this long.
   */
  private static final long HEAD_START_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final BufferBudget budget;
  private final @Nullable Swap swap;

  final long opened = System.nanoTime();

  private final long rank;
  private final boolean continuesUpload;

  @GuardedBy("this")
  private final List<Span> spans = new ArrayList<>();

  @GuardedBy("this")
  private Checksums checksums = new Checksums();

  // Changed under this object's lock, and read without it.
  private volatile long capacity;
  private volatile long size;
  private volatile long charged;
  private volatile long pageable;
  private volatile long pageableSince;
  private volatile boolean sealed;
  private volatile boolean everPaged;

  @GuardedBy("this")
  private long resident;

  @GuardedBy("this")
  private int leaving;

  @GuardedBy("this")
  private boolean closed;

  /** Counts how often the bytes were discarded. Each discard invalidates the open streams. */
  @GuardedBy("this")
  private int discards;

  PartBuffer(BufferBudget budget, @Nullable Swap swap, @Nullable PartBuffer previous) {
    this.budget = budget;
    this.swap = swap;
    this.continuesUpload = previous != null;
    this.rank = opened - (previous != null && !previous.everPaged ? HEAD_START_NANOS : 0);
  }

  @Override
  public long size() {
    return size;
  }

  public long capacity() {
    return capacity;
  }

  /** How many bytes of the memory budget this buffer uses. */
  public long reserved() {
    return charged;
  }

  public boolean isFull() {
    return size == capacity;
  }

  /** Raises the capacity. Without a swap, that waits as {@link BufferBudget#reserve} does. */
  public void growTo(long newCapacity) {
    long missing = Sizes.roundUp(newCapacity, SEGMENT) - charged;
    if (swap == null && missing > 0) {
      budget.take(missing, new BufferBudget.Claimant(rank, newCapacity, false));
      addCharge(missing);
    }
    synchronized (this) {
      capacity = Math.max(capacity, newCapacity);
    }
  }

  /** Sets an empty buffer's capacity and reserves the memory, unless other buffers need it. */
  public synchronized boolean tryResize(long newCapacity) {
    long missing = Sizes.roundUp(newCapacity, SEGMENT) - charged;
    if (missing > 0 && !budget.tryTake(missing)) {
      return false;
    }
    addCharge(Math.max(missing, 0));
    capacity = newCapacity;
    return true;
  }

  private synchronized void addCharge(long bytes) {
    charged += bytes;
  }

  /**
   * Reads until the buffer is full or the source ends. After a failure, the buffer keeps the bytes
   * whose memory is already charged to the budget.
   */
  public void fill(InputStream source) throws IOException {
    synchronized (this) {
      ensureOpen();
      setSealed(false);
    }
    for (int count = 0; count >= 0 && size < capacity; ) {
      // The segment is not charged until it is added, because paging could not free it while this
      // thread waits for the client.
      ByteBuffer segment = budget.pool.take();
      int wanted = (int) Math.min(SEGMENT, capacity - size);
      try {
        while (count >= 0 && segment.limit() < wanted) {
          count =
              source.read(
                  segment.array(),
                  segment.arrayOffset() + segment.limit(),
                  wanted - segment.limit());
          segment.limit(segment.limit() + Math.max(count, 0));
        }
      } catch (IOException | RuntimeException e) {
        if (!addIfPaidFor(segment)) {
          budget.pool.recycle(List.of(segment));
        }
        throw e;
      }
      add(segment);
    }
  }

  private void add(ByteBuffer segment) {
    while (!addIfPaidFor(segment)) {
      budget.take(SEGMENT, new BufferBudget.Claimant(rank, capacity, continuesUpload || size > 0));
      addCharge(SEGMENT);
    }
    budget.freeMemoryIfShort();
  }

  private synchronized boolean addIfPaidFor(ByteBuffer segment) {
    Span last = spans.isEmpty() ? null : spans.get(spans.size() - 1);
    if (last != null && last.isPageable()) {
      size += last.topUpFrom(segment);
    }
    if (segment.limit() == 0) {
      budget.pool.recycle(List.of(segment));
      return true;
    }
    if (charged < resident + SEGMENT) {
      return false;
    }
    if (last == null || !last.takesMore()) {
      last = new Span(size);
      spans.add(last);
    }
    last.add(segment);
    size += segment.limit();
    resident += SEGMENT;
    setPageable(pageable + SEGMENT);
    return true;
  }

  private synchronized void setPageable(long bytes) {
    long now = swap == null || sealed ? 0 : bytes;
    if (pageable == 0) {
      pageableSince = System.nanoTime();
    }
    budget.pager.countPageable(now - pageable);
    pageable = now;
  }

  private synchronized void setSealed(boolean wanted) {
    if (sealed != wanted) {
      sealed = wanted;
      recountPageable();
    }
  }

  @GuardedBy("this")
  private void recountPageable() {
    setPageable(spans.stream().filter(Span::isPageable).mapToLong(Span::resident).sum());
  }

  /** The memory that paging could free, multiplied by how long it has been held. */
  double pagingGain(long now) {
    return (double) pageable * Math.max(1, now - pageableSince);
  }

  /** The bytes that are yet to come. */
  long outstanding() {
    return sealed ? 0 : capacity - size;
  }

  /**
   * Selects the oldest bytes in memory for paging, or returns null. The caller must run the result.
   */
  synchronized @Nullable PageOut beginPageOut() {
    for (int i = 0; pageable > 0 && i < spans.size(); i++) {
      Span span = spans.get(i);
      if (span.isPageable()) {
        span.beginLeaving();
        leaving++;
        everPaged = true;
        setPageable(pageable - span.resident());
        return new PageOut(span, List.copyOf(spans.subList(0, i + 1)), checksums);
      }
    }
    return null;
  }

  /** One span on its way to the swap. */
  final class PageOut {
    final long bytes;
    private final Span span;
    private final List<Span> upToSpan;
    private final Checksums running;

    private PageOut(Span span, List<Span> upToSpan, Checksums running) {
      this.bytes = span.resident();
      this.span = span;
      this.upToSpan = upToSpan;
      this.running = running;
    }

    /** If this fails, the bytes stay in memory. */
    void run() {
      Swap.Piece piece = null;
      try {
        running.catchUpAll(upToSpan);
        piece = requireNonNull(swap).write(span.slices());
      } finally {
        endPageOut(span, piece);
      }
    }
  }

  private synchronized void endPageOut(Span span, Swap.@Nullable Piece piece) {
    long freed = piece == null ? 0 : span.resident();
    span.endLeaving(piece, budget.pool);
    if (piece == null) {
      recountPageable();
    }
    resident -= freed;
    release(freed);
    leaving--;
    notifyAll();
  }

  private synchronized void release(long bytes) {
    charged -= bytes;
    budget.giveBack(bytes);
  }

  /** Callers compute checksums outside the lock, because that may read swap objects back. */
  private synchronized Checksums checksums() {
    return checksums;
  }

  private synchronized void ensureOpen() {
    if (closed) {
      throw released();
    }
  }

  private static IllegalStateException released() {
    return new IllegalStateException("the buffer has been released");
  }

  private synchronized List<Span> seal() {
    ensureOpen();
    endPaging();
    return spans;
  }

  /**
   * Seals the buffer and waits for running page-outs. An interrupt does not end the wait, because
   * the writers still use the segments, and they have their own timeouts.
   */
  private synchronized void endPaging() {
    setSealed(true);
    boolean interrupted = false;
    while (leaving > 0) {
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

  /** True if any bytes have been sent to the swap. */
  public boolean isPaged() {
    return everPaged;
  }

  /**
   * Pages out a buffer that is so large that it would hold its memory for long while it is read.
   */
  public void pageOutIfHuge() {
    if (size > budget.capacity()) {
      budget.pager.pageOutAll(this);
    }
  }

  /** Lets {@link #update} work without reading swap objects back. Call it before filling. */
  public synchronized void track(MessageDigest digest) {
    checksums.track(digest);
  }

  /** Lets {@link #digest} work without reading swap objects back. Call it before filling. */
  public synchronized void track(String algorithm) {
    checksums.track(algorithm);
  }

  /** Avoids hashing the bytes a second time. Call it after filling. */
  @Internal
  public void setKnownSha256(Sha256 sha256) {
    checksums().know(sha256);
  }

  /** Updates {@code digest} with the bytes of this buffer that it has not seen yet. */
  public void update(MessageDigest digest) {
    checksums().update(digest, seal());
  }

  @Override
  public byte[] digest(String algorithm) {
    return checksums().digest(algorithm, seal());
  }

  @Override
  public long crc32c() {
    return checksums().crc32c(seal());
  }

  /** Copies bytes from {@code position} on, as far as the end of their segment. */
  public int copyTo(long position, byte[] into, int offset, int length) {
    for (Span span : seal()) {
      if (position < span.end()) {
        return span.copyTo(position, into, offset, length);
      }
    }
    return -1;
  }

  /** Passes each segment to {@code reader} in order. Segments in memory are not copied. */
  public void forEachSegment(Consumer<ByteBuffer> reader) {
    seal().forEach(span -> span.show(0, reader));
  }

  /** A new stream over the bytes. Each attempt of a request opens its own, and closes it. */
  @Override
  public InputStream open() {
    seal();
    return openPageable();
  }

  /** Like {@link #open}, but for a reader that may be slow: the bytes can still be paged out. */
  @Internal
  public synchronized InputStream openPageable() {
    ensureOpen();
    int discardsBefore = discards;
    return new SpanStream(
        this,
        () -> {
          synchronized (this) {
            if (discards != discardsBefore) {
              throw released();
            }
            return spans;
          }
        });
  }

  /** Empties the buffer and keeps its reservation. */
  public void clear() {
    discardBytes();
    if (swap != null) {
      swap.clear();
    }
  }

  private synchronized void discardBytes() {
    endPaging();
    discards++;
    spans.forEach(span -> span.recycle(budget.pool));
    spans.clear();
    checksums = new Checksums();
    size = 0;
    resident = 0;
  }

  /** Returns the unused part of the reservation to the budget. */
  public synchronized void trim() {
    release(charged - resident);
    capacity = size;
  }

  /** Frees the memory first, and then deletes the swap objects, which needs calls to the store. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    discardBytes();
    trim();
    budget.pager.forget(this);
    clear();
  }
}
