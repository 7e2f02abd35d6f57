package org.hashdrop.drop.find;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.hashdrop.time.Backoff;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the attempts to ingest a file, for as long as the file is unchanged. Times are from {@link
 * System#nanoTime}.
 */
@Internal
public final class WaitingFile {
  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));

  final long print;
  boolean seenAgain = true;
  private volatile long due;

  @GuardedBy("this")
  private int failures;

  @GuardedBy("this")
  private int timesOpen;

  private volatile boolean stuck;
  private volatile @Nullable Sha256 stored;

  WaitingFile(long print, long due) {
    this.print = print;
    this.due = due;
  }

  public long due() {
    return due;
  }

  public synchronized boolean hasFailed() {
    return failures > 0;
  }

  /** True if the file could not be read or removed, which an operator has to fix. */
  boolean isStuck() {
    return stuck;
  }

  public void gotStuck() {
    stuck = true;
  }

  /** The file's hash once it is stored, so that a failed removal does not store the file again. */
  public @Nullable Sha256 stored() {
    return stored;
  }

  public void storedAs(Sha256 digest) {
    stored = digest;
  }

  /** Returns how often a writer has now been found to have the file open. */
  public synchronized int countOpen() {
    return ++timesOpen;
  }

  void restUntil(long time) {
    due = time;
  }

  public void postpone() {
    due = System.nanoTime() + BACKOFF.first().toNanos();
  }

  public synchronized void backOff() {
    due = System.nanoTime() + BACKOFF.after(failures++).toNanos();
  }
}
