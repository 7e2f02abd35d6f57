package org.hashdrop.drop;

import java.io.IOException;
import java.time.Duration;
import org.apache.camel.CamelContext;
import org.apache.camel.Processor;
import org.hashdrop.content.ProblemException;

/** Takes the files of one folder, for as long as it is polled. */
final class Watcher implements AutoCloseable {

  static final Duration AWAY_PAUSE = Duration.ofSeconds(2);
  private static final Duration LATE_WRITE_SHARE = Duration.ofMillis(20);

  private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(10);

  private final Site site;
  private final Agenda agenda;
  private final Dispatcher dispatcher;
  private int failedListings;

  Watcher(Site site, CamelContext camel, Processor route, Duration poll) {
    this.site = site;
    agenda = new Agenda(poll, site.folder().isLocal());
    dispatcher = new Dispatcher(site, camel, route, agenda);
  }

  Site site() {
    return site;
  }

  /** How many files have been dealt with. */
  long finished() {
    return dispatcher.finished();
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
        if (scan.wasShortOfMemory()) {
          site.reports().crowded();
        }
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
  boolean isStoreKnown() {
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

  Scan listAll(Scan.Mode mode) throws IOException {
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

  /** Call once the site has stopped running. */
  @Override
  public void close() {
    long deadline = System.nanoTime() + CLOSE_PATIENCE.toNanos();
    site.lanes().awaitIdle(() -> System.nanoTime() - deadline < 0);
    site.lanes().close();
    if (!site.reports().isAway()) {
      site.lateWrites().look(CLOSE_PATIENCE);
      site.moves().tidy();
    }
    site.folder().close();
  }
}
