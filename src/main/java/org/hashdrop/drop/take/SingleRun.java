package org.hashdrop.drop.take;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.find.FileFinder;
import org.hashdrop.drop.find.FolderScan;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.folder.FolderStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ingests the files that are in a folder now, by listing it until no file is left waiting. */
final class SingleRun {
  private static final Logger log = LoggerFactory.getLogger(SingleRun.class);
  private static final Duration PAUSE = Duration.ofMillis(250);

  /** New and changed files are accepted only in this many listings, so that the run ends. */
  private static final int OPEN_LISTINGS = 3;

  private final FileFinder finder;
  private final FileDispatcher dispatcher;
  private final BooleanSupplier storeIsKnown;
  private int listings;
  private long left;
  private long lastProgress = System.nanoTime();

  SingleRun(FileFinder finder, FileDispatcher dispatcher, BooleanSupplier storeIsKnown) {
    this.finder = finder;
    this.dispatcher = dispatcher;
    this.storeIsKnown = storeIsKnown;
  }

  /** True if every file was stored. */
  boolean run() throws InterruptedException {
    String folder = finder.folder().description();
    while (!round() || hasLateWrites()) {
      if (!dispatcher.isRunning() || System.nanoTime() - lastProgress > patience().toNanos()) {
        log.warn(
            "Gave up on {} after waiting for UPLOAD_DROP_PATIENCE; what was not stored stays there.",
            folder);
        return false;
      }
    }
    if (left > 0) {
      log.warn(
          "{} of the files in {} are new or still changing, and were left there.", left, folder);
    }
    return left == 0 && finder.status().failures() == 0;
  }

  private boolean hasLateWrites() throws InterruptedException {
    boolean changed = dispatcher.removal.lateWrites().awaitDeletions();
    if (changed) {
      lastProgress = System.nanoTime();
    }
    return changed;
  }

  /** Adds a margin, so that a run with zero patience can still see that its work is done. */
  private Duration patience() {
    return dispatcher.rules.patience().plus(PAUSE.multipliedBy(4));
  }

  /** True if the run is over. */
  private boolean round() throws InterruptedException {
    if (!storeIsKnown.getAsBoolean()) {
      sleep(PAUSE);
      return false;
    }
    long before = dispatcher.finished();
    FolderScan scan;
    try {
      scan =
          finder.listAll(
              listings < OPEN_LISTINGS ? FolderScan.Mode.ONCE : FolderScan.Mode.ONCE_KNOWN_ONLY,
              dispatcher);
    } catch (IOException e) {
      away(e);
      return false;
    }
    // The time that a long transfer takes is not time spent waiting, even if it then fails.
    long listed = System.nanoTime();
    dispatcher.threads.awaitIdle(dispatcher::isRunning);
    lastProgress += System.nanoTime() - listed;
    left = scan.newcomers();
    listings = scan.wasShortOfMemory() ? 0 : listings + 1;
    if (scan.restedBy().isPresent()) {
      TimeUnit.NANOSECONDS.sleep(scan.restedBy().getAsLong() - System.nanoTime());
    }
    if (dispatcher.finished() > before || scan.restedBy().isPresent()) {
      lastProgress = System.nanoTime();
    } else if (scan.pending() > 0) {
      sleep(PAUSE);
    }
    if (scan.pending() == 0 && scan.unmarked() > 0) {
      log.warn("{}", scan.describeUnmarked());
    }
    return scan.pending() == 0;
  }

  private void away(IOException failure) throws InterruptedException {
    if (FolderStatus.isWrongSetup(failure)
        || (listings == 0 && !(failure instanceof FolderAwayException))) {
      throw new SetupException(
          finder.folder().description()
              + " cannot be read: "
              + finder.status().explain(failure)
              + ".",
          failure);
    }
    finder.status().away(failure);
    sleep(FolderWatcher.WHILE_AWAY.first());
  }

  private static void sleep(Duration time) throws InterruptedException {
    Thread.sleep(time.toMillis());
  }
}
