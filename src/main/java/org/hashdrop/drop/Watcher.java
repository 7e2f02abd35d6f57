package org.hashdrop.drop;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.camel.CamelContext;
import org.apache.camel.Processor;
import org.hashdrop.content.ProblemException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes the files of one folder, for as long as it is polled or in a single run. */
final class Watcher implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Watcher.class);
  private static final Duration AWAY_PAUSE = Duration.ofSeconds(2);
  private static final Duration LATE_WRITE_SHARE = Duration.ofMillis(20);
  private static final Duration RUN_PAUSE = Duration.ofMillis(250);
  private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(10);

  /** A single run accepts new and changed files in this many listings, so that it has an end. */
  private static final int OPEN_LISTINGS = 3;

  private final Site site;
  private final Agenda agenda;
  private final Dispatcher dispatcher;
  private int failedListings;

  Watcher(Site site, CamelContext camel, Processor route, Duration poll) {
    this.site = site;
    agenda = new Agenda(poll);
    dispatcher = new Dispatcher(site, camel, route, agenda);
  }

  /** The files that have been seen and are not dealt with yet. */
  int backlog() {
    return site.sightings().size();
  }

  /** Does what is due, which is mostly nothing. Called often, by one thread. */
  void poll() {
    if (!isStoreKnown()) {
      return;
    }
    try {
      if (agenda.isListingDue(site.gate().isOpen())) {
        Scan scan = listAll(Scan.Mode.WATCH);
        agenda.listingEnded(scan.cost(), scan.tookSmallFiles());
      }
      if (!site.reports().isAway()) {
        lookAtSinglePaths();
        site.lateWrites().look(LATE_WRITE_SHARE);
      }
    } catch (IOException e) {
      away(e);
    }
  }

  private void lookAtSinglePaths() throws IOException {
    site.folder().drainChanges(path -> agenda.lookAt(path, System.nanoTime()));
    if (site.gate().isOpen()) {
      Scan scan = new Scan(site, dispatcher, agenda, Scan.Mode.WATCH);
      for (String path : agenda.takeDuePaths()) {
        scan.one(path);
      }
    }
  }

  /** In keep mode, nothing can be decided before the bucket has said what is stored. */
  private boolean isStoreKnown() {
    site.gate().probe();
    if (!site.keeps() || site.kept().isLoaded()) {
      return true;
    }
    try {
      if (site.gate().admit()) {
        site.kept().load();
        site.gate().succeeded();
      }
    } catch (ProblemException e) {
      site.gate().failed();
    }
    return site.kept().isLoaded();
  }

  private Scan listAll(Scan.Mode mode) throws IOException {
    agenda.listingBegins();
    Scan scan = new Scan(site, dispatcher, agenda, mode);
    scan.all();
    failedListings = 0;
    site.reports().reached();
    site.sightings().forgetUnseen();
    if (scan.pending() == 0 && dispatcher.isIdle()) {
      site.folder().rest();
    }
    return scan;
  }

  /** Waits longer each time, up to half a minute: servers lock out a user who keeps failing. */
  private void away(IOException failure) {
    if (site.isRunning()) {
      site.reports().away(failure);
    }
    agenda.listingFailed(AWAY_PAUSE.multipliedBy(1L << Math.min(failedListings++ / 2, 4)));
  }

  /** Takes what is in the folder now. True if every file was stored. */
  boolean runOnce() throws InterruptedException {
    Duration patience = site.settings().patience();
    long progressAt = System.nanoTime();
    int listings = 0;
    long left = 0;
    do {
      long finished = dispatcher.finished();
      long resume = System.nanoTime() + RUN_PAUSE.toNanos();
      try {
        if (isStoreKnown()) {
          Scan scan =
              listAll(listings < OPEN_LISTINGS ? Scan.Mode.ONCE : Scan.Mode.ONCE_KNOWN_ONLY);
          listings = site.sightings().isFull() ? 0 : listings + 1;
          site.lanes().awaitIdle(site::isRunning);
          left = scan.pending() + scan.newcomers();
          if (scan.pending() == 0) {
            return finish(left);
          }
          if (scan.tookSmallFiles() && dispatcher.finished() > finished) {
            resume = System.nanoTime();
          }
          if (listings <= OPEN_LISTINGS && scan.restedBy().isPresent()) {
            resume = scan.restedBy().getAsLong();
            progressAt = resume;
          }
        }
      } catch (IOException e) {
        site.reports().away(e);
        resume = System.nanoTime() + AWAY_PAUSE.toNanos();
      }
      if (dispatcher.finished() > finished) {
        progressAt = System.nanoTime();
      }
      TimeUnit.NANOSECONDS.sleep(resume - System.nanoTime());
    } while (site.isRunning()
        && System.nanoTime() - progressAt
            <= patience.plus(site.settings().quiet()).plus(RUN_PAUSE).toNanos());
    log.warn(
        "Gave up on {}, since no file could go for {} s.",
        site.folder().description(),
        patience.toSeconds());
    finish(left);
    return false;
  }

  private boolean finish(long left) {
    if (left > 0) {
      log.warn("Files left in {} for the next run: {}.", site.folder().description(), left);
    }
    return left == 0 && site.reports().failures() == 0;
  }

  /** Call once the site has stopped running. */
  @Override
  public void close() {
    long deadline = System.nanoTime() + CLOSE_PATIENCE.toNanos();
    site.lanes().awaitIdle(() -> System.nanoTime() - deadline < 0);
    site.lanes().close();
    if (!site.reports().isAway()) {
      site.lateWrites().finish();
      site.moves().tidy();
    }
    site.folder().close();
  }
}
