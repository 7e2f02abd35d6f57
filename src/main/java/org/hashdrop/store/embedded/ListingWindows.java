package org.hashdrop.store.embedded;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Sorted views of directories, in bounded memory.
 *
 * <p>A directory can only be read whole and unsorted. So a window keeps as many names as fit, in
 * order from a starting point, and reads the directory again when they run out. Between pages the
 * window is kept ("parked"), so that listing a million names reads the directory about 25 times and
 * not 1,000. Writers add their keys to the existing windows, so no window misses a new object.
 */
final class ListingWindows {
  /** Every window may use this much memory, which is enough for one page of content keys. */
  private static final long OWN_BYTES = 192 * 1024;

  /**
   * The extra memory that one window can borrow when it is refilled. {@link #SHARED_BYTES} limits
   * what all windows borrow together.
   */
  private static final long LOAN_BYTES = 6 << 20;

  private static final long SHARED_BYTES = 8 << 20;

  /** The size of a tree node, a string and its array, without the characters. */
  private static final int ENTRY_BYTES = 88;

  private static final int WORTH_PARKING = 200;
  private static final int MAX_PARKED = 8;
  private static final long PARKED_NANOS = Duration.ofSeconds(30).toNanos();

  private final Volume volume;
  private final Set<Window> live = ConcurrentHashMap.newKeySet();

  @GuardedBy("this")
  private final Deque<Window> parked = new ArrayDeque<>();

  private final AtomicLong lendable = new AtomicLong(SHARED_BYTES);

  ListingWindows(Volume volume) {
    this.volume = volume;
  }

  void added(String key) {
    String raw = KeyPaths.raw(key);
    for (Window window : live) {
      if (raw.startsWith(window.directory)) {
        window.offer(KeyPaths.pieceAt(raw, window.directory.length()));
      }
    }
  }

  /** A window on {@code directory}, a raw key. Only a {@code resumed} listing gets a parked one. */
  synchronized Window open(String directory, String from, boolean resumed) {
    while (!parked.isEmpty() && System.nanoTime() - parked.getFirst().parkedAt > PARKED_NANOS) {
      parked.removeFirst().discard();
    }
    for (Window window : parked) {
      if (resumed && window.directory.equals(directory) && window.covers(from)) {
        parked.remove(window);
        return window;
      }
    }
    Window window = new Window(directory);
    live.add(window);
    return window;
  }

  /** Keeps a window for the listing's next page. */
  synchronized void park(Window window) {
    if (window.size() < WORTH_PARKING) {
      window.discard();
      return;
    }
    window.parkedAt = System.nanoTime();
    parked.addLast(window);
    if (parked.size() > MAX_PARKED) {
      parked.removeFirst().discard();
    }
  }

  /** One listing reads a window at a time, while any writer may add to it. */
  final class Window {
    private final String directory;

    @GuardedBy("this")
    private final TreeSet<String> pieces = new TreeSet<>();

    private long parkedAt;

    @GuardedBy("this")
    private long bytes;

    @GuardedBy("this")
    private long loan;

    /** The first piece that the window covers, or null if the window is not filled yet. */
    @GuardedBy("this")
    private @Nullable String start;

    /** The first piece that did not fit. */
    @GuardedBy("this")
    private @Nullable String end;

    private Window(String directory) {
      this.directory = directory;
    }

    /** The smallest piece that is not below {@code from}. Its file may be gone by now. */
    @Nullable String ceiling(String from) throws IOException {
      while (true) {
        synchronized (this) {
          if (covers(from)) {
            String piece = pieces.ceiling(from);
            if (piece != null || end == null) {
              return piece;
            }
          }
          reset(from);
        }
        volume.scan(KeyPaths.directory(directory), this::offerName);
        repay(unusedLoan());
      }
    }

    void discard() {
      live.remove(this);
      synchronized (this) {
        repay(loan);
      }
    }

    private synchronized void reset(String from) {
      if (start != null) {
        long wanted = LOAN_BYTES - loan;
        loan += Math.min(wanted, lendable.getAndUpdate(free -> Math.max(0, free - wanted)));
      }
      pieces.clear();
      bytes = 0;
      start = from;
      end = null;
    }

    private synchronized long unusedLoan() {
      return Math.max(0, loan - bytes);
    }

    private synchronized void repay(long amount) {
      loan -= amount;
      lendable.addAndGet(amount);
    }

    private synchronized int size() {
      return pieces.size();
    }

    private synchronized boolean covers(String piece) {
      return start != null
          && piece.compareTo(start) >= 0
          && (end == null || piece.compareTo(end) < 0);
    }

    private void offerName(String name) {
      String piece = KeyPaths.pieceOf(name);
      if (covers(piece) && KeyPaths.isNameOf(piece, name)) {
        offer(piece);
      }
    }

    private synchronized void offer(String piece) {
      if (covers(piece) && pieces.add(piece)) {
        bytes += ENTRY_BYTES + piece.length();
        while (bytes > OWN_BYTES + loan) {
          end = requireNonNull(pieces.pollLast());
          bytes -= ENTRY_BYTES + end.length();
        }
      }
    }
  }
}
