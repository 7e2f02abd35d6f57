package org.hashdrop.drop.take;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.Json;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.drop.folder.Moves;
import org.hashdrop.time.Backoff;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Guards against an undetected writer that still has a file open after the file is moved. A file to
 * be deleted first waits in .hashdrop/ for one more quiet time. A file in .done/ is rechecked for
 * some minutes. A file that changes ends up in .hashdrop/, and is picked up again from there.
 */
final class LateWriteGuard {
  private static final Logger log = LoggerFactory.getLogger(LateWriteGuard.class);
  private static final int MOST = 10_000;
  private static final Backoff BETWEEN_LOOKS =
      new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(128));

  /** A file is checked after 1, 3, 7 and so on up to 255 seconds. */
  private static final int LOOKS = 8;

  private record Watch(String path, String origin, FileState state, long due, int look) {}

  private final Folder folder;
  private final Moves moves;
  private final FolderStatus status;
  private final Duration quiet;
  private final Queue<Watch> watches =
      new PriorityBlockingQueue<>(16, (a, b) -> Long.signum(a.due() - b.due()));
  private final Set<String> toDelete = ConcurrentHashMap.newKeySet();

  LateWriteGuard(Folder folder, Moves moves, FolderStatus status, Duration quiet) {
    this.status = status;
    this.folder = folder;
    this.moves = moves;
    this.quiet = quiet;
  }

  void watchDone(String path, String origin, FileState state) {
    // When very many files arrive, only some are watched, to bound memory use.
    if (watches.size() < MOST) {
      watches.add(
          new Watch(path, origin, state, System.nanoTime() + BETWEEN_LOOKS.first().toNanos(), 1));
    }
  }

  void deleteLater(String claim, String origin, FileState state) throws IOException {
    if (quiet.isZero()) {
      folder.delete(claim);
      return;
    }
    toDelete.add(claim);
    watches.add(new Watch(claim, origin, state, System.nanoTime() + quiet.toNanos(), 1));
    if (watches.size() > MOST) {
      lookAtNext();
    }
  }

  boolean holds(String claim) {
    return toDelete.contains(claim);
  }

  /** Checks the files that are due, for at most {@code limit}. */
  void look(Duration limit) {
    long start = System.nanoTime();
    for (Watch next = watches.peek();
        next != null && start - next.due() >= 0 && System.nanoTime() - start < limit.toNanos();
        next = watches.peek()) {
      lookAtNext();
    }
  }

  /**
   * Waits for each pending deletion. Returns true if a file has changed and must be ingested again.
   */
  boolean awaitDeletions() throws InterruptedException {
    boolean changed = false;
    for (Watch watch :
        watches.stream().filter(each -> holds(each.path()) && each.look() == 1).toList()) {
      TimeUnit.NANOSECONDS.sleep(watch.due() - System.nanoTime());
      changed |= watches.remove(watch) && !lookAt(watch);
    }
    return changed;
  }

  private void lookAtNext() {
    Watch watch = watches.poll();
    if (watch != null) {
      lookAt(watch);
    }
  }

  /** False if the file has changed. */
  private boolean lookAt(Watch watch) {
    try {
      Optional<FileState> now = folder.stat(watch.path());
      if (now.isPresent()) {
        decide(watch, now.get());
      }
      toDelete.remove(watch.path());
      return now.map(watch.state()::matchesAfterRename).orElse(true);
    } catch (IOException e) {
      failed(watch, e);
      return true;
    }
  }

  /**
   * Keeps a failed deletion pending. Otherwise each listing would read and verify the file again.
   */
  private void failed(Watch watch, IOException failure) {
    log.debug("Cannot look at {}", Json.quote(watch.path()), failure);
    if (holds(watch.path())) {
      status.failed(watch.origin(), "cannot be removed: " + FolderStatus.why(failure));
      lookAgain(watch, watch.state());
    }
  }

  private void lookAgain(Watch watch, FileState state) {
    long due = System.nanoTime() + BETWEEN_LOOKS.after(watch.look()).toNanos();
    watches.add(new Watch(watch.path(), watch.origin(), state, due, watch.look() + 1));
  }

  private void decide(Watch watch, FileState now) throws IOException {
    boolean unchanged = now.matchesAfterRename(watch.state());
    if (holds(watch.path())) {
      if (unchanged) {
        folder.delete(watch.path());
      }
    } else if (!unchanged) {
      if (now.kind() == FileState.Kind.FILE && now.inode() == watch.state().inode()) {
        moves.claim(watch.path(), watch.origin());
      }
    } else if (watch.look() < LOOKS) {
      lookAgain(watch, now);
    }
  }
}
