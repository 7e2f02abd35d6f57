package org.hashdrop.drop.take;

import com.google.common.util.concurrent.RateLimiter;
import java.io.IOException;
import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.drop.find.FileFinder;
import org.hashdrop.drop.find.FolderScan;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.time.Backoff;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Picks up the files of one folder, for as long as it is polled. */
@Internal
public final class FolderWatcher implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(FolderWatcher.class);

  static final Backoff WHILE_AWAY = new Backoff(Duration.ofSeconds(2), Duration.ofSeconds(30));

  /** Servers lock out a user who keeps failing, often after three tries in ten minutes. */
  private static final Backoff WHILE_REFUSED =
      new Backoff(Duration.ofMinutes(10), Duration.ofHours(1));

  private static final Duration LATE_WRITE_SHARE = Duration.ofMillis(20);
  private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(10);

  /** Files that wait for a done file are logged only after this time. */
  private static final Duration MARKER_PATIENCE = Duration.ofSeconds(10);

  private final FileFinder finder;
  private final FileDispatcher dispatcher;
  private final RateLimiter unmarkedWarnings = RateLimiter.create(1.0 / 60);
  private int failedListings;
  private volatile long unmarked;
  private long unmarkedSaid;
  private long noneUnmarkedAt = System.nanoTime();

  public FolderWatcher(FileFinder finder, FileDispatcher dispatcher) {
    this.finder = finder;
    this.dispatcher = dispatcher;
  }

  public String description() {
    return finder.folder().description();
  }

  public @Nullable String inbox() {
    return dispatcher.rules.terms().provenance().inbox();
  }

  public FolderStatus status() {
    return finder.status();
  }

  public int backlog() {
    return finder.backlog();
  }

  /** How many files wait for a done file. */
  public long unmarked() {
    return unmarked;
  }

  /** Ingests the files that are in the folder now. Returns true if every file was stored. */
  public boolean takeOnce() throws InterruptedException {
    return new SingleRun(finder, dispatcher, this::isStoreKnown).run();
  }

  /** Does what is due, which is mostly nothing. Called often, by one thread. */
  public void poll() {
    if (!isStoreKnown()) {
      return;
    }
    try {
      if (finder.schedule().isListingDue(dispatcher.takesFiles())) {
        listAll();
      }
      if (!status().isAway()) {
        finder.lookAtSinglePaths(dispatcher);
        dispatcher.removal.lateWrites().look(LATE_WRITE_SHARE);
      }
    } catch (IOException e) {
      if (dispatcher.isRunning()) {
        status().away(e);
      }
      finder
          .schedule()
          .listingFailed(
              (FolderStatus.isWrongSetup(e) ? WHILE_REFUSED : WHILE_AWAY)
                  .after(failedListings++ / 2));
    }
  }

  private void listAll() throws IOException {
    FolderScan scan = finder.listAll(FolderScan.Mode.WATCH, dispatcher);
    failedListings = 0;
    finder.schedule().listingEnded(scan.cost(), scan.tookSmallFiles());
    if (scan.wasShortOfMemory()) {
      status()
          .warnOnce(
              ".",
              "has more waiting files than this heap can track, so the others are picked up only after the tracked ones have gone");
    }
    unmarked = scan.unmarked();
    if (scan.unmarked() == 0) {
      noneUnmarkedAt = System.nanoTime();
      unmarkedSaid = 0;
    } else if (scan.unmarked() != unmarkedSaid
        && System.nanoTime() - noneUnmarkedAt > MARKER_PATIENCE.toNanos()
        && unmarkedWarnings.tryAcquire()) {
      unmarkedSaid = scan.unmarked();
      log.warn("{}", scan.describeUnmarked());
    }
  }

  /**
   * In keep mode, returns false until the list of files already stored is loaded from the bucket.
   */
  private boolean isStoreKnown() {
    StoreOutageGate gate = dispatcher.gate;
    KeptFiles kept = dispatcher.removal.kept();
    gate.probe();
    if (!dispatcher.rules.keeps() || kept.isLoaded()) {
      return true;
    }
    try {
      if (gate.admit()) {
        kept.load();
        gate.succeeded();
      }
    } catch (ProblemException e) {
      gate.failed();
    }
    return kept.isLoaded();
  }

  /** Call once its route has stopped running. */
  @Override
  public void close() {
    long deadline = System.nanoTime() + CLOSE_PATIENCE.toNanos();
    dispatcher.threads.awaitIdle(() -> System.nanoTime() - deadline < 0);
    dispatcher.threads.close();
    if (status().isReachable()) {
      dispatcher.removal.finish(CLOSE_PATIENCE);
    }
    finder.folder().close();
  }
}
