package org.hashdrop.drop.find;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Fingerprints;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.drop.folder.ReservedPaths;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One scan of a folder or of some of its paths. It starts the files that are due. */
@Internal
public final class FolderScan {
  private static final Logger log = LoggerFactory.getLogger(FolderScan.class);
  private static final int MOST_QUEUED = 10_000;

  /**
   * WATCH is for the running service. The take command uses ONCE for its first listings, and then
   * ONCE_KNOWN_ONLY, which ignores new files.
   */
  public enum Mode {
    WATCH,
    ONCE,
    ONCE_KNOWN_ONLY
  }

  private record Directory(String path, @Nullable FileState state) {}

  private final FileFinder finder;
  private final Folder folder;
  private final FileTaker taker;
  private final Mode mode;
  private final Deque<Directory> directories = new ArrayDeque<>();
  private final DueFiles due;
  private final long start = System.nanoTime();
  private boolean wholeFolder;
  private boolean shortOfMemory;
  private long pending;
  private long newcomers;
  private long entries;
  private long unmarked;
  private String firstUnmarked = "";

  FolderScan(FileFinder finder, FileTaker taker, Mode mode) {
    this.finder = finder;
    this.folder = finder.folder;
    this.taker = taker;
    this.mode = mode;
    due = new DueFiles(finder, taker);
  }

  /** The nanoseconds that the scan took, not counting the wait for a free thread. */
  public long cost() {
    return System.nanoTime() - start - due.blocked;
  }

  public boolean tookSmallFiles() {
    return due.tookSmallFiles;
  }

  /** True if there were more waiting files than the heap can track. */
  public boolean wasShortOfMemory() {
    return shortOfMemory;
  }

  /** How many files were started or have to wait. */
  public long pending() {
    return pending;
  }

  /** How many files were skipped because they were new or had changed. */
  public long newcomers() {
    return newcomers;
  }

  /** When the quiet time ends for the last of the files that were new in this scan. */
  public OptionalLong restedBy() {
    return due.restedBy;
  }

  /** How many files wait for a done file. */
  public long unmarked() {
    return unmarked;
  }

  /** Describes the waiting files for the log. Call it only if {@link #unmarked} is above zero. */
  public String describeUnmarked() {
    String marker = finder.markers.wantedBy(firstUnmarked).get(0).path();
    return "Files in %s that wait for a done file: %d. For example, %s waits for %s."
        .formatted(
            folder.description(),
            unmarked,
            Json.quote(RawNames.readable(firstUnmarked)),
            Json.quote(RawNames.readable(marker)));
  }

  /** Throws if the folder itself cannot be read. */
  void all() throws IOException {
    wholeFolder = true;
    directories.push(new Directory("", null));
    Optional<FileState> claims = folder.stat(ReservedPaths.CLAIMS);
    if (claims.filter(state -> state.kind() == FileState.Kind.DIRECTORY).isPresent()) {
      directories.push(new Directory(ReservedPaths.CLAIMS, claims.get()));
    }
    descend();
    due.startAll();
  }

  void some(List<String> changed) throws IOException {
    for (String path : changed) {
      one(path);
    }
    due.startAll();
  }

  private void one(String changed) throws IOException {
    String path = finder.markers.isMarker(changed) ? Folder.parent(changed) : changed;
    if (path.isEmpty()) {
      finder.schedule.listAt(System.nanoTime());
      return;
    }
    Optional<FileState> state = stat(path);
    if (state.isPresent()) {
      entry(path, state.get(), false);
      descend();
    }
  }

  private Optional<FileState> stat(String path) throws FolderAwayException {
    try {
      return folder.stat(path);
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
          finder.markers.keepAbove(directory.path());
          finder.status.failed(directory.path(), "cannot be listed: " + FolderStatus.why(e));
        }
      }
    }
  }

  private void list(Directory directory) throws IOException {
    String path = directory.path();
    if (mode == Mode.WATCH && !isClaimArea(path)) {
      folder.watch(path);
    }
    if (!isClaimArea(path)) {
      finder.markers.note(path);
    }
    long before = entries;
    folder.list(
        path,
        (name, state) -> {
          entries++;
          finder.status.reached();
          try {
            entry(Folder.join(path, name), state, true);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
    if (entries == before && directory.state() != null && isStale(path, directory.state())) {
      try {
        folder.removeDirectory(path);
      } catch (IOException e) {
        log.debug("Cannot remove {}", Json.quote(path), e);
      }
    }
  }

  private boolean isStale(String emptyDirectory, FileState state) {
    Duration prune = finder.prune;
    return isClaimArea(emptyDirectory)
        ? taker.isIdle()
        : prune != null && state.age().compareTo(prune) > 0;
  }

  private static boolean isClaimArea(String path) {
    return path.startsWith(ReservedPaths.CLAIMS + "/") || path.equals(ReservedPaths.CLAIMS);
  }

  private void entry(String path, FileState state, boolean listed) throws IOException {
    if (!taker.isRunning()) {
      throw new FolderAwayException("the service is stopping", null);
    }
    boolean claimed = path.startsWith(ReservedPaths.CLAIMS + "/");
    if (state.kind() == FileState.Kind.DIRECTORY) {
      if (claimed || finder.filter.entersDirectory(path)) {
        directories.push(new Directory(path, state));
      }
      // Descending in mid-listing bounds the queue. A remote listing occupies its connection, so
      // this works only for a local folder.
      if (directories.size() > MOST_QUEUED && folder.isLocal()) {
        descend();
      }
    } else if (claimed) {
      if (state.kind() == FileState.Kind.FILE) {
        Optional<String> origin = ReservedPaths.originOf(path);
        if (origin.isPresent()) {
          claimedFile(path, origin.get(), state);
        }
      }
    } else if (finder.filter.takesFile(path) && !finder.markers.isMarker(path)) {
      switch (state.kind()) {
        case FILE -> droppedFile(path, state, listed);
        case OTHER -> finder.status.warnOnce(path, "is a link, pipe or device, and is ignored");
        default -> {
          finder.markers.keepAbove(path);
          finder.status.failed(path, "cannot be examined");
        }
      }
    } else if (wholeFolder
        && state.kind() == FileState.Kind.FILE
        && !finder.markers.isMarker(path)) {
      finder.filter.reasonToSkip(path).ifPresent(reason -> finder.skipped.see(path, state, reason));
    }
  }

  private void claimedFile(String path, String origin, FileState state) throws IOException {
    // The order of these checks matters. A worker schedules the claim's deletion before it releases
    // the file's name.
    if (!taker.isBusyWith(origin) && !taker.awaitsDeletion(path)) {
      file(path, origin, state, Fingerprints.of(path, state), markersOfClaim(origin));
    } else if (!taker.awaitsDeletion(path)) {
      finder.waiting.again(path, Fingerprints.of(path, state));
      pending++;
      finder.schedule.lookAt(path, System.nanoTime() + TimeUnit.SECONDS.toNanos(1));
    }
  }

  /**
   * Finds the done files of a claimed file, which a crash may have left behind. The directory that
   * the file came from may be gone.
   */
  private List<Marker> markersOfClaim(String origin) throws IOException {
    if (finder.markers.areNeeded() && stat(Folder.parent(origin)).isPresent()) {
      finder.markers.note(Folder.parent(origin));
    }
    return finder.markers.of(origin, false);
  }

  private void droppedFile(String path, FileState state, boolean listed) throws IOException {
    long print = Fingerprints.of(path, state);
    if (taker.isKept(print)) {
      return;
    }
    List<Marker> markers = finder.markers.of(path, listed);
    if (!markers.isEmpty() || !finder.markers.areNeeded()) {
      file(path, path, state, print, markers);
    } else if (unmarked++ == 0) {
      firstUnmarked = path;
    }
  }

  private void file(String path, String origin, FileState state, long print, List<Marker> markers) {
    // This is checked first, because a worker records a file as kept before it releases the name.
    boolean busy = taker.isBusyWith(origin);
    if (taker.isKept(print)) {
      return;
    }
    WaitingFile known = finder.waiting.again(path, print);
    if (known == null && mode == Mode.ONCE_KNOWN_ONLY && path.equals(origin)) {
      newcomers++;
      return;
    }
    WaitingFile waiting = known != null ? known : finder.waiting.first(path, print);
    long now = System.nanoTime();
    if (waiting == null) {
      shortOfMemory = true;
      pending++;
      finder.schedule.listAt(now + finder.waiting.quiet().toNanos());
    } else if (mode != Mode.WATCH && waiting.isStuck()) {
      log.debug("{} has been reported.", Json.quote(path));
    } else if (busy) {
      pending++;
      finder.schedule.lookAt(
          path, known == null ? waiting.due() : now + TimeUnit.SECONDS.toNanos(1));
    } else {
      pending++;
      due.add(new FoundFile(path, origin, state, waiting, markers), known == null);
    }
  }
}
