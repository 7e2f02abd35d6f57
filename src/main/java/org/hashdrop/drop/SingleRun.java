package org.hashdrop.drop;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.folder.FolderAwayException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes what is in a folder now, by listing it until nothing is left to wait for. */
final class SingleRun {
  private static final Logger log = LoggerFactory.getLogger(SingleRun.class);
  private static final Duration PAUSE = Duration.ofMillis(250);

  /** New and changed files are accepted in this many listings, so that the run has an end. */
  private static final int OPEN_LISTINGS = 3;

  private final Watcher watcher;
  private final Site site;
  private int listings;
  private long left;
  private long lastProgress = System.nanoTime();

  SingleRun(Watcher watcher) {
    this.watcher = watcher;
    this.site = watcher.site();
  }

  /** True if every file was stored. */
  boolean run() throws InterruptedException {
    String folder = site.folder().description();
    while (!round() || hasLateWrites()) {
      if (!site.isRunning() || System.nanoTime() - lastProgress > patience().toNanos()) {
        log.warn("Gave up on {} after waiting for UPLOAD_DROP_PATIENCE; its files stay.", folder);
        return false;
      }
    }
    if (left > 0) {
      log.warn("{} of the files in {} are new or still changing, and stay.", left, folder);
    }
    return left == 0 && site.reports().failures() == 0;
  }

  private boolean hasLateWrites() throws InterruptedException {
    boolean changed = site.lateWrites().awaitDeletions();
    if (changed) {
      lastProgress = System.nanoTime();
    }
    return changed;
  }

  /** Even with no patience, there is time to see that the work is done. */
  private Duration patience() {
    return site.settings().patience().plus(PAUSE.multipliedBy(4));
  }

  /** True if the run is over. */
  private boolean round() throws InterruptedException {
    if (!watcher.isStoreKnown()) {
      sleep(PAUSE);
      return false;
    }
    long before = watcher.finished();
    Scan scan;
    try {
      scan = watcher.listAll(listings < OPEN_LISTINGS ? Scan.Mode.ONCE : Scan.Mode.ONCE_KNOWN_ONLY);
    } catch (IOException e) {
      away(e);
      return false;
    }
    // The time that a long transfer takes is not time spent waiting, even if it then fails.
    long listed = System.nanoTime();
    site.lanes().awaitIdle(site::isRunning);
    lastProgress += System.nanoTime() - listed;
    left = scan.newcomers();
    listings = scan.wasShortOfMemory() ? 0 : listings + 1;
    if (scan.restedBy().isPresent()) {
      TimeUnit.NANOSECONDS.sleep(scan.restedBy().getAsLong() - System.nanoTime());
    }
    if (watcher.finished() > before || scan.restedBy().isPresent()) {
      lastProgress = System.nanoTime();
    } else if (scan.pending() > 0) {
      sleep(PAUSE);
    }
    return scan.pending() == 0;
  }

  private void away(IOException failure) throws InterruptedException {
    if (Reports.isWrongSetup(failure)
        || (listings == 0 && !(failure instanceof FolderAwayException))) {
      throw new SetupException(
          site.folder().description() + " cannot be read: " + Reports.why(failure) + ".", failure);
    }
    site.reports().away(failure);
    sleep(Watcher.AWAY_PAUSE);
  }

  private static void sleep(Duration time) throws InterruptedException {
    Thread.sleep(time.toMillis());
  }
}
