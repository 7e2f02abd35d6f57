package org.hashdrop.drop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.Json;
import org.hashdrop.drop.Sightings.Sighting;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One look at a folder or at some of its paths, which starts the files that are due. */
final class Scan {
  private static final Logger log = LoggerFactory.getLogger(Scan.class);
  private static final int MOST_QUEUED = 10_000;

  /** WATCH is the service. The others are the first listings of a single run, and its last. */
  enum Mode {
    WATCH,
    ONCE,
    ONCE_KNOWN_ONLY
  }

  private record Directory(String path, @Nullable FileState state) {}

  private final Site site;
  private final Dispatcher dispatcher;
  private final Agenda agenda;
  private final Mode mode;
  private final Deque<Directory> directories = new ArrayDeque<>();
  private final long start = System.nanoTime();
  private long blocked;
  private boolean tookSmallFiles;
  private boolean shortOfMemory;
  private long pending;
  private long newcomers;
  private long entries;
  private OptionalLong restedBy = OptionalLong.empty();

  Scan(Site site, Dispatcher dispatcher, Agenda agenda, Mode mode) {
    this.site = site;
    this.dispatcher = dispatcher;
    this.agenda = agenda;
    this.mode = mode;
  }

  /** The time spent, without that of waiting for a free lane. */
  long cost() {
    return System.nanoTime() - start - blocked;
  }

  boolean tookSmallFiles() {
    return tookSmallFiles;
  }

  /** True if there were more files than sightings can be held for. */
  boolean wasShortOfMemory() {
    return shortOfMemory;
  }

  /** How many files were started or have to wait. */
  long pending() {
    return pending;
  }

  /** How many files were passed over as new or changed. */
  long newcomers() {
    return newcomers;
  }

  /** When the last of the files that are new in this scan will have rested. */
  OptionalLong restedBy() {
    return restedBy;
  }

  /** Throws if the folder itself cannot be read. */
  void all() throws IOException {
    directories.push(new Directory("", null));
    // Claims are older than what has been dropped under their names since, so they go first.
    Optional<FileState> claims = site.folder().stat(Layout.CLAIMS);
    if (claims.filter(state -> state.kind() == FileState.Kind.DIRECTORY).isPresent()) {
      directories.push(new Directory(Layout.CLAIMS, claims.get()));
    }
    descend();
  }

  void one(String changed) throws IOException {
    String path = site.selection().markedBy(changed).orElse(changed);
    if (path.isEmpty()) {
      agenda.listAt(System.nanoTime());
      return;
    }
    Optional<FileState> state = stat(path);
    if (state.isPresent()) {
      entry(path, state.get());
      descend();
    }
  }

  private Optional<FileState> stat(String path) throws FolderAwayException {
    try {
      return site.folder().stat(path);
    } catch (FolderAwayException e) {
      throw e;
    } catch (IOException reportedByTheNextListing) {
      return Optional.empty();
    }
  }

  private void descend() throws IOException {
    while (!directories.isEmpty()) {
      Directory directory = directories.pop();
      try {
        list(directory);
      } catch (UncheckedIOException e) {
        throw requireNonNull(e.getCause());
      } catch (IOException e) {
        if (directory.path().isEmpty() || e instanceof FolderAwayException) {
          throw e;
        }
        if (stat(directory.path()).isPresent()
            && !(isClaimArea(directory.path()) && e instanceof NoSuchFileException)) {
          site.reports().failed(directory.path(), "cannot be listed: " + Reports.why(e));
        }
      }
    }
  }

  private void list(Directory directory) throws IOException {
    String path = directory.path();
    if (mode == Mode.WATCH && !isClaimArea(path)) {
      site.folder().watch(path);
    }
    long before = entries;
    site.folder()
        .list(
            path,
            (name, state) -> {
              entries++;
              site.reports().reached();
              try {
                entry(Folder.join(path, name), state);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    if (entries == before && directory.state() != null && isStale(path, directory.state())) {
      try {
        site.folder().removeDirectory(path);
      } catch (IOException e) {
        log.debug("Cannot remove {}", Json.quote(path), e);
      }
    }
  }

  private boolean isStale(String emptyDirectory, FileState state) {
    Duration prune = site.settings().prune();
    return isClaimArea(emptyDirectory)
        ? dispatcher.isIdle()
        : prune != null && !site.keeps() && state.age().compareTo(prune) > 0;
  }

  private static boolean isClaimArea(String path) {
    return path.startsWith(Layout.CLAIMS + "/") || path.equals(Layout.CLAIMS);
  }

  private void entry(String path, FileState state) throws IOException {
    if (!site.isRunning()) {
      throw new FolderAwayException("the service is stopping", null);
    }
    boolean claimed = path.startsWith(Layout.CLAIMS + "/");
    if (state.kind() == FileState.Kind.DIRECTORY) {
      if (claimed || site.selection().entersDirectory(path)) {
        directories.push(new Directory(path, state));
      }
      // A remote listing holds its connection, so only a local one can be interrupted like this.
      if (directories.size() > MOST_QUEUED && site.folder().isLocal()) {
        descend();
      }
    } else if (claimed) {
      if (state.kind() == FileState.Kind.FILE) {
        Layout.originOf(path).ifPresent(origin -> claimedFile(path, origin, state));
      }
    } else if (site.selection().takesFile(path)) {
      switch (state.kind()) {
        case FILE -> droppedFile(path, state);
        case OTHER -> site.reports().notAFile(path);
        default -> site.reports().failed(path, "cannot be examined");
      }
    }
  }

  private void claimedFile(String path, String origin, FileState state) {
    // In this order, since a busy file's claim is held before its name is free.
    if (!dispatcher.isBusyWith(origin) && !site.lateWrites().holds(path)) {
      file(path, origin, state, Fingerprints.of(path, state));
    } else if (!site.lateWrites().holds(path)) {
      site.sightings().again(path, Fingerprints.of(path, state));
      await(path, System.nanoTime() + TimeUnit.SECONDS.toNanos(1));
    }
  }

  private void droppedFile(String path, FileState state) throws IOException {
    long print = Fingerprints.of(path, state);
    Optional<String> marker = site.selection().markerOf(path);
    if (marker.isEmpty() || site.kept().contains(print) || stat(marker.get()).isPresent()) {
      file(path, path, state, print);
    }
  }

  private void file(String path, String origin, FileState state, long print) {
    // Asked first, since a file is noted as kept before its name is free.
    boolean busy = dispatcher.isBusyWith(origin);
    if (site.kept().contains(print)) {
      return;
    }
    Sighting known = site.sightings().again(path, print);
    if (known == null && mode == Mode.ONCE_KNOWN_ONLY && path.equals(origin)) {
      newcomers++;
      return;
    }
    Sighting sighting = known != null ? known : site.sightings().first(path, print);
    long now = System.nanoTime();
    if (sighting == null) {
      shortOfMemory = true;
      pending++;
      agenda.listAt(now + site.settings().quiet().toNanos());
    } else if (mode != Mode.WATCH && sighting.isStuck()) {
      log.debug("{} has been reported.", Json.quote(path));
    } else if (busy) {
      pending++;
      agenda.lookAt(path, known == null ? sighting.due() : now + TimeUnit.SECONDS.toNanos(1));
    } else if (now - sighting.due() < 0) {
      await(path, sighting.due());
      if (known == null) {
        restedBy = OptionalLong.of(sighting.due());
      }
    } else if (!site.gate().isOpen() || !findRoom(state.size(), known != null)) {
      await(path, now);
    } else {
      pending++;
      tookSmallFiles |= !site.lanes().isLarge(state.size());
      dispatcher.start(path, origin, state, sighting);
    }
  }

  /**
   * Waiting in the middle of a listing makes one pass do for any number of files. A listing does
   * not wait for a file that is new to it, so that the backlog is counted at once.
   */
  private boolean findRoom(long size, boolean mayWait) {
    if (mayWait && !site.lanes().isLarge(size)) {
      long since = System.nanoTime();
      site.lanes().awaitRoom(size, site::isRunning);
      blocked += System.nanoTime() - since;
    }
    return site.lanes().hasRoom(size);
  }

  private void await(String path, long due) {
    pending++;
    agenda.lookAt(path, due);
  }
}
