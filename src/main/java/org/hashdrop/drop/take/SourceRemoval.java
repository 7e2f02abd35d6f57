package org.hashdrop.drop.take;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.drop.find.FoundFile;
import org.hashdrop.drop.find.Marker;
import org.hashdrop.drop.find.Markers;
import org.hashdrop.drop.find.ScanSchedule;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.drop.folder.Moves;

/** Removes processed files from their folder, or remembers them if they stay. */
@Internal
public final class SourceRemoval {
  private final Folder folder;
  private final Markers markers;
  private final ScanSchedule schedule;
  private final Moves moves;
  private final LateWriteGuard lateWrites;
  private final KeptFiles kept;
  private final boolean emptiesDone;

  public SourceRemoval(
      Folder folder,
      FolderStatus status,
      Markers markers,
      ScanSchedule schedule,
      KeptFiles kept,
      Duration quiet,
      boolean emptiesDone) {
    this.emptiesDone = emptiesDone;
    this.folder = folder;
    this.markers = markers;
    this.schedule = schedule;
    this.kept = kept;
    this.moves = new Moves(folder);
    this.lateWrites = new LateWriteGuard(folder, moves, status, quiet);
  }

  KeptFiles kept() {
    return kept;
  }

  LateWriteGuard lateWrites() {
    return lateWrites;
  }

  /**
   * Moves the file into .hashdrop/ and returns its new path. Also removes its done files, including
   * any that a crash has left.
   */
  String claim(FoundFile file) throws IOException {
    Map<Marker, FileState> before = markersOf(file);
    boolean inClaim = !file.path().equals(file.origin());
    if (inClaim && !before.isEmpty() && folder.stat(file.origin()).isPresent()) {
      return file.path();
    }
    String claim = inClaim ? file.path() : moves.claim(file.path(), file.origin());
    remove(before);
    return claim;
  }

  private Map<Marker, FileState> markersOf(FoundFile file) throws IOException {
    Map<Marker, FileState> states = new HashMap<>();
    for (Marker marker : file.markers()) {
      folder.stat(marker.path()).ifPresent(state -> states.put(marker, state));
    }
    return states;
  }

  /**
   * Removes used done files. A done file that was written again in the meantime stays, since it
   * belongs to the next file with this name.
   */
  private void remove(Map<Marker, FileState> spent) throws IOException {
    for (Map.Entry<Marker, FileState> marker : spent.entrySet()) {
      if (marker.getKey().shared()) {
        markers.used(marker.getKey(), marker.getValue());
        schedule.listAt(System.nanoTime());
      } else if (folder
          .stat(marker.getKey().path())
          .filter(marker.getValue()::equals)
          .isPresent()) {
        folder.delete(marker.getKey().path());
      }
    }
  }

  void toDone(String claim, FoundFile file) throws IOException {
    // Without a ctime, only a dated directory says when a file with an old date was moved.
    boolean dated = emptiesDone && file.state().changed() == 0 && file.state().age().toHours() > 0;
    lateWrites.watchDone(moves.toDone(claim, file.origin(), dated), file.origin(), file.state());
  }

  void toFailed(String claim, FoundFile file, ProblemException refusal) throws IOException {
    moves.toFailed(claim, file.origin(), refusal);
  }

  /**
   * Moves a file that failed its checksum straight to .failed/. If it went through .hashdrop/, a
   * crash could leave it there without its checksum, and it would then be stored.
   */
  void toFailedWithMarkers(FoundFile file, ProblemException refusal, List<ChecksumMarker> checksums)
      throws IOException {
    Map<Marker, FileState> before = markersOf(file);
    String failed = moves.toFailed(file.path(), file.origin(), refusal);
    if (folder.stat(failed).filter(file.state()::matchesAfterRename).isEmpty()
        && folder.stat(file.origin()).isEmpty()) {
      // A writer has replaced the file just before the move.
      folder.rename(failed, file.origin());
      return;
    }
    for (ChecksumMarker checksum : checksums) {
      checksum.copyBeside(folder, failed);
    }
    remove(before);
  }

  /** Runs the checks and deletions that are due, and removes .hashdrop/ if it is empty. */
  void finish(Duration limit) {
    lateWrites.look(limit);
    moves.tidy();
  }
}
