package org.hashdrop.drop.take;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.drop.folder.Moves;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.drop.folder.ReservedPaths;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes the files that have been in .done/ and .failed/ for UPLOAD_DROP_KEEP_DONE. */
@Internal
public final class DoneCleaner {
  private static final Logger log = LoggerFactory.getLogger(DoneCleaner.class);

  private final Folder folder;
  private final FolderStatus status;
  private final Duration keep;
  private final String namePrefix;
  private final EarlierVersions versions;

  public DoneCleaner(
      Folder folder,
      FolderStatus status,
      Duration keep,
      String namePrefix,
      EarlierVersions versions) {
    this.folder = folder;
    this.status = status;
    this.keep = keep;
    this.namePrefix = namePrefix;
    this.versions = versions;
  }

  /** Never fails: a file that cannot be deleted now is retried on the next run. */
  public void run() {
    Instant before = Instant.now().minus(keep);
    for (String area : List.of(ReservedPaths.DONE, ReservedPaths.FAILED)) {
      try {
        if (status.isReachable()
            && folder
                .stat(area)
                .filter(state -> state.kind() == FileState.Kind.DIRECTORY)
                .isPresent()) {
          long deleted = clean(area, before);
          if (deleted > 0) {
            log.info("deleted {} old files from {}/ in {}", deleted, area, folder.description());
          }
        }
      } catch (IOException | UncheckedIOException | ProblemException e) {
        log.warn(
            "{}/ in {} could not be cleaned up, and the next sweep will retry: {}",
            area,
            folder.description(),
            Json.quote(Reasons.of(e)));
      }
    }
  }

  /** Returns how many files it has deleted. */
  private long clean(String directory, Instant before) throws IOException {
    AtomicLong deleted = new AtomicLong();
    folder.list(
        directory,
        (name, state) -> {
          String path = Folder.join(directory, name);
          try {
            deleted.addAndGet(clean(path, state, before));
          } catch (FolderAwayException e) {
            throw new UncheckedIOException(e);
          } catch (NoSuchFileException ignored) {
            // Another node has deleted it.
          } catch (IOException e) {
            status.warnOnce(path, "cannot be deleted: " + FolderStatus.why(e));
          }
        });
    return deleted.get();
  }

  private long clean(String path, FileState state, Instant before) throws IOException {
    if (state.kind() == FileState.Kind.DIRECTORY) {
      long deleted = clean(path, before);
      if (deleted > 0) {
        removeIfEmpty(path);
      }
      return deleted;
    }
    if (state.kind() != FileState.Kind.FILE
        || !state.lastChange().isBefore(before)
        || !arrival(path, state).isBefore(before)) {
      return 0;
    }
    folder.delete(path);
    return 1;
  }

  /**
   * Returns when the file was moved here. A move sets the ctime, but some servers report only the
   * sender's modification time, which may be years old. In that case the time comes from a dated
   * directory, the file's .error.txt or its stored version.
   */
  private Instant arrival(String path, FileState state) throws IOException {
    Optional<Instant> known =
        state.changed() != 0 ? Optional.of(state.lastChange()) : Moves.dateOf(path);
    if (known.isPresent()) {
      return known.get();
    }
    if (path.startsWith(ReservedPaths.FAILED)) {
      return folder.stat(Moves.reasonFile(path)).orElse(state).lastChange();
    }
    String origin = path.substring(ReservedPaths.DONE.length() + 1);
    return versions
        .lastStored(namePrefix + RawNames.readable(origin), state.size())
        .orElse(state.lastChange());
  }

  private void removeIfEmpty(String directory) {
    try {
      folder.removeDirectory(directory);
    } catch (IOException ignored) {
      // The directory still has newer files.
    }
  }
}
