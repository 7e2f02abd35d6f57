package org.hashdrop.drop.find;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Gathers the files that one scan finds, and starts those that are due, oldest first. */
final class DueFiles {
  private static final int MOST_GATHERED = 10_000;

  private record Candidate(FoundFile file, boolean isNew) {}

  /**
   * Files left in .hashdrop/ go first, because they are older than any file that has been dropped
   * under the same name since.
   */
  private static final Comparator<FoundFile> OLDEST_FIRST =
      Comparator.comparing((FoundFile file) -> file.path().equals(file.origin()))
          .thenComparingLong(file -> file.state().modified())
          .thenComparing(FoundFile::path);

  private final FileFinder finder;
  private final FileTaker taker;
  private final List<Candidate> candidates = new ArrayList<>();
  private boolean leftSmallFile;

  /** The nanoseconds spent waiting for a free thread. */
  long blocked;

  boolean tookSmallFiles;
  OptionalLong restedBy = OptionalLong.empty();

  DueFiles(FileFinder finder, FileTaker taker) {
    this.finder = finder;
    this.taker = taker;
  }

  void add(FoundFile file, boolean isNew) {
    candidates.add(new Candidate(file, isNew));
    if (candidates.size() >= MOST_GATHERED) {
      startAll();
    }
  }

  /**
   * Starts the gathered files that are due. Files that are first seen together become due together,
   * so their modification times decide their order.
   */
  void startAll() {
    leftSmallFile = false;
    long now = System.nanoTime();
    long rested = now + finder.waiting.quiet().toNanos();
    candidates.sort(Comparator.comparing(Candidate::file, OLDEST_FIRST));
    for (Candidate candidate : candidates) {
      FoundFile file = candidate.file();
      if (candidate.isNew()) {
        file.waiting().restUntil(rested);
      }
      if (now - file.waiting().due() < 0) {
        finder.schedule.lookAt(file.path(), file.waiting().due());
        restedBy = candidate.isNew() ? OptionalLong.of(rested) : restedBy;
      } else if (taker.isBusyWith(file.origin())) {
        finder.schedule.lookAt(file.path(), now + TimeUnit.SECONDS.toNanos(1));
      } else if (!taker.isRunning()
          || !taker.takesFiles()
          || !findRoom(file.state().size(), !candidate.isNew())) {
        finder.schedule.lookAt(file.path(), now);
      } else {
        tookSmallFiles |= !taker.isLarge(file.state().size());
        taker.start(file);
      }
    }
    candidates.clear();
  }

  /**
   * Returns true if a file of this size can start. The listing pauses for a free thread, so that
   * one pass can start any number of files. It does not pause for a newly seen file, so that the
   * backlog is counted without delay.
   */
  private boolean findRoom(long size, boolean mayWait) {
    if (taker.isLarge(size)) {
      return taker.hasRoom(size);
    }
    if (mayWait && !leftSmallFile) {
      long since = System.nanoTime();
      taker.awaitRoom(size);
      blocked += System.nanoTime() - since;
    }
    // Once a file could not start, no newer file may overtake it.
    leftSmallFile = leftSmallFile || !taker.hasRoom(size);
    return !leftSmallFile;
  }
}
