package org.hashdrop.drop;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;

/**
 * The readiness rule: a file is due once we ourselves have seen it unchanged for the quiet time.
 * Its own dates prove nothing, since a copy can keep an old one.
 *
 * <p>A sighting takes about 100 bytes, and together they take at most a sixteenth of the heap.
 * Further files are seen when earlier ones have gone.
 */
final class Sightings {
  private static final long MOST = Runtime.getRuntime().maxMemory() / 16 / 100;

  /** One state of one file. Times are from {@link System#nanoTime}. */
  static final class Sighting {
    private final long print;
    private volatile long due;
    private int failures;
    private int timesOpen;
    private volatile boolean stuck;
    private volatile @Nullable Sha256 stored;
    private boolean seenAgain = true;

    private Sighting(long print, long due) {
      this.print = print;
      this.due = due;
    }

    long due() {
      return due;
    }

    synchronized boolean hasFailed() {
      return failures > 0;
    }

    /** True if the file could not be read or removed, which someone has to mend. */
    boolean isStuck() {
      return stuck;
    }

    void gotStuck() {
      stuck = true;
    }

    /** Set once the file is stored, so that trouble with its removal does not store it again. */
    @Nullable Sha256 stored() {
      return stored;
    }

    void storedAs(Sha256 digest) {
      stored = digest;
    }

    /** Returns how often a writer has now been found to have the file open. */
    synchronized int countOpen() {
      return ++timesOpen;
    }

    void postpone() {
      due = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);
    }

    /** Waits 1 s after the first failure, and twice as long after each, up to about a minute. */
    synchronized void backOff() {
      due = System.nanoTime() + TimeUnit.SECONDS.toNanos(1L << Math.min(failures, 6));
      failures++;
    }
  }

  private final Map<Long, Sighting> byPath = new HashMap<>();
  private final Duration quiet;

  Sightings(Duration quiet) {
    this.quiet = quiet;
  }

  /** The sighting of the file in this state, if it was seen like that before. */
  synchronized @Nullable Sighting again(String path, long print) {
    Sighting known = byPath.get(Fingerprints.of(path));
    if (known == null || known.print != print) {
      return null;
    }
    known.seenAgain = true;
    return known;
  }

  /** Starts the quiet time anew. Null if there is no room. */
  synchronized @Nullable Sighting first(String path, long print) {
    long key = Fingerprints.of(path);
    if (byPath.size() >= MOST && !byPath.containsKey(key)) {
      return null;
    }
    Sighting sighting = new Sighting(print, System.nanoTime() + quiet.toNanos());
    byPath.put(key, sighting);
    return sighting;
  }

  synchronized void forget(String path) {
    byPath.remove(Fingerprints.of(path));
  }

  /** Call after each listing of the whole folder. */
  synchronized void forgetUnseen() {
    byPath.values().removeIf(sighting -> !sighting.seenAgain);
    byPath.values().forEach(sighting -> sighting.seenAgain = false);
  }

  synchronized int size() {
    return byPath.size();
  }
}
