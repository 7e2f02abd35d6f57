package org.hashdrop.drop;

import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.support.DefaultExchange;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.drop.Sightings.Sighting;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.FolderAwayException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends due files through the route on the lanes' threads, and deals with what goes wrong. */
final class Dispatcher {
  private static final Logger log = LoggerFactory.getLogger(Dispatcher.class);

  /** About a second apart. */
  private static final int LOOKS_BEFORE_REPORT = 10;

  private static final class UnreachableName extends IOException {
    private static final long serialVersionUID = 1L;

    UnreachableName() {
      super("it is listed, but not found under that name");
    }
  }

  private final Site site;
  private final CamelContext camel;
  private final Processor route;
  private final Agenda agenda;
  private final Set<String> busy = ConcurrentHashMap.newKeySet();
  private final AtomicLong finished = new AtomicLong();

  Dispatcher(Site site, CamelContext camel, Processor route, Agenda agenda) {
    this.site = site;
    this.camel = camel;
    this.route = route;
    this.agenda = agenda;
  }

  /** Files of one name go one after the other, so that their versions are in order. */
  boolean isBusyWith(String origin) {
    return busy.contains(origin);
  }

  boolean isIdle() {
    return busy.isEmpty();
  }

  /** How many files have been dealt with. */
  long finished() {
    return finished.get();
  }

  void start(String path, String origin, FileState state, Sighting sighting) {
    busy.add(origin);
    site.lanes()
        .start(
            state.size(),
            () -> {
              boolean over = false;
              try {
                over = attempt(new DroppedFile(site, path, origin, state, sighting), sighting);
              } finally {
                if (over) {
                  site.sightings().forget(path);
                }
                busy.remove(origin);
              }
              if (!over) {
                agenda.lookAt(path, sighting.due());
              }
            });
  }

  /** True if nothing more is to be done with the file as it was seen. */
  private boolean attempt(DroppedFile file, Sighting sighting) {
    if (!site.isRunning() || site.reports().isAway() || !site.gate().admit()) {
      return false;
    }
    try (Closeable lock = site.folder().tryLock(file.origin()).orElse(null)) {
      if (lock == null) {
        sighting.postpone();
        return false;
      }
      // A file that is gone drops out at the next listing. One that is listed again is reported.
      FileState now = site.folder().stat(file.path()).orElseThrow(UnreachableName::new);
      if (!now.equals(file.state())) {
        agenda.lookAt(file.path(), System.nanoTime());
        return true;
      }
      if (waitsForWriter(file, sighting)) {
        site.gate().passed();
        return false;
      }
      send(file);
      site.gate().passed();
      if (file.isHeldByWriter()) {
        sighting.postpone();
        return false;
      }
      finished.incrementAndGet();
      return true;
    } catch (Exception e) {
      failed(file, sighting, requireNonNullElse(file.readFailure(), e));
      return false;
    }
  }

  /** A stalled transfer rests like a finished one, but its file is only the first half. */
  private boolean waitsForWriter(DroppedFile file, Sighting sighting) throws IOException {
    if (site.settings().takeOpenFiles()
        || file.isStored()
        || !site.folder().isOpenForWriting(file.path(), file.state())) {
      return false;
    }
    sighting.postpone();
    // The take command says so before it gives up.
    if (sighting.countOpen()
        >= Math.min(LOOKS_BEFORE_REPORT, site.settings().patience().toSeconds() / 2)) {
      site.reports().heldOpen(file.origin());
    }
    return true;
  }

  private void send(DroppedFile file) throws Exception {
    Exchange exchange = new DefaultExchange(camel);
    exchange.setProperty(DroppedFile.PROPERTY, file);
    route.process(exchange);
    if (exchange.getException() != null) {
      throw exchange.getException();
    }
  }

  private void failed(DroppedFile file, Sighting sighting, Exception failure) {
    if (file.mayBeSpent() && isGone(file)) {
      site.reports()
          .failed(
              file.origin(),
              "was not stored, and the server no longer has it; ask its sender for it again");
    }
    if (failure instanceof FolderAwayException away) {
      site.reports().away(away);
      sighting.postpone();
      return;
    }
    if (failure instanceof IOException trouble) {
      // One failure may be no more than a lost connection.
      if (sighting.hasFailed() && (trouble instanceof UnreachableName || isStillThere(file))) {
        String what = file.isStored() || file.isRefused() ? "removed" : "read";
        site.reports().failed(file.origin(), "cannot be " + what + ": " + Reports.why(trouble));
        sighting.gotStuck();
      }
    } else {
      ProblemException problem = ProblemException.from(failure);
      if (problem.problem() == Problem.INTERNAL && problem.claimReport() && site.isRunning()) {
        log.warn("{} could not be taken.", Json.quote(file.name()), failure);
      }
      if (problem.problem().isTransient()) {
        site.gate().failed();
      }
    }
    sighting.backOff();
  }

  private boolean isGone(DroppedFile file) {
    try {
      return site.folder().stat(file.path()).isEmpty();
    } catch (IOException unknown) {
      return false;
    }
  }

  private boolean isStillThere(DroppedFile file) {
    try {
      return site.folder().stat(file.path()).filter(file.state()::matchesAfterRename).isPresent();
    } catch (IOException e) {
      return !(e instanceof FolderAwayException);
    }
  }
}
