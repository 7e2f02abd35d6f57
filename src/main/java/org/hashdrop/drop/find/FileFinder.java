package org.hashdrop.drop.find;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.folder.FolderStatus;
import org.jspecify.annotations.Nullable;

/** Scans one folder repeatedly for files that are ready. Used by one thread. */
@Internal
public final class FileFinder {
  final Folder folder;
  final FolderStatus status;
  final FileFilter filter;
  final Markers markers;
  final WaitingFiles waiting;
  final SkippedFiles skipped;
  final ScanSchedule schedule;

  /** How long a subfolder may stay empty before it is removed; null if it is never removed. */
  final @Nullable Duration prune;

  public FileFinder(
      Folder folder,
      FolderStatus status,
      FileFilter filter,
      Markers markers,
      WaitingFiles waiting,
      SkippedFiles skipped,
      ScanSchedule schedule,
      @Nullable Duration prune) {
    this.folder = folder;
    this.status = status;
    this.filter = filter;
    this.markers = markers;
    this.waiting = waiting;
    this.skipped = skipped;
    this.schedule = schedule;
    this.prune = prune;
  }

  /** Throws if the folder itself cannot be read. */
  public FolderScan listAll(FolderScan.Mode mode, FileTaker taker) throws IOException {
    schedule.listingBegins();
    markers.listingBegins();
    skipped.listingBegins();
    Map<String, FileState> usedMarkers = markers.usedSoFar();
    FolderScan scan = new FolderScan(this, taker, mode);
    scan.all();
    status.reached();
    waiting.forgetUnseen();
    if (taker.takesFiles()) {
      skipped.listingEnded(mode != FolderScan.Mode.WATCH);
    }
    try {
      markers.removeSpent(usedMarkers);
    } catch (FolderAwayException e) {
      throw e;
    } catch (IOException e) {
      status.failed(".", "has a done file that cannot be removed: " + FolderStatus.why(e));
    }
    if (scan.pending() == 0 && taker.isIdle()) {
      folder.rest();
    }
    return scan;
  }

  /** Checks only the paths that have changed or are due, without listing the whole folder. */
  public void lookAtSinglePaths(FileTaker taker) throws IOException {
    folder.drainChanges(path -> schedule.lookAt(path, System.nanoTime()));
    if (taker.takesFiles()) {
      new FolderScan(this, taker, FolderScan.Mode.WATCH).some(schedule.takeDuePaths());
    }
  }

  /** Forgets a processed file, so that it counts as new if it is seen again. */
  public void forget(String path) {
    waiting.forget(path);
  }

  public Folder folder() {
    return folder;
  }

  public FolderStatus status() {
    return status;
  }

  public ScanSchedule schedule() {
    return schedule;
  }

  /** The number of files that have been seen and not yet processed. */
  public int backlog() {
    return waiting.size();
  }
}
