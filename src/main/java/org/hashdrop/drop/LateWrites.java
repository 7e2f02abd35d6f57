package org.hashdrop.drop;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.PriorityBlockingQueue;
import org.hashdrop.content.Json;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Guards against a writer that we cannot see, and that still has a file open when it is moved away.
 * A file to delete first rests in its claim for one more quiet time. A file in .done/ is looked at
 * for some minutes. One that changes is left in a claim, from where it is taken like any other.
 */
final class LateWrites {
  private static final Logger log = LoggerFactory.getLogger(LateWrites.class);
  private static final int MOST = 10_000;
  private static final Duration FIRST_LOOK = Duration.ofSeconds(1);

  /** After 1, 3, 7 and so on up to 255 seconds. */
  private static final int LOOKS = 8;

  private record Watch(String path, String origin, FileState state, long due, int look) {}

  private final Folder folder;
  private final Moves moves;
  private final Duration quiet;
  private final Queue<Watch> watches =
      new PriorityBlockingQueue<>(16, (a, b) -> Long.signum(a.due() - b.due()));
  private final Set<String> toDelete = ConcurrentHashMap.newKeySet();

  LateWrites(Folder folder, Moves moves, Duration quiet) {
    this.folder = folder;
    this.moves = moves;
    this.quiet = quiet;
  }

  void watchDone(String path, String origin, FileState state) {
    // Of a flood of files, only so many are watched.
    if (watches.size() < MOST) {
      watches.add(new Watch(path, origin, state, System.nanoTime() + FIRST_LOOK.toNanos(), 1));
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

  /** Spends at most {@code limit} on the files whose time has come. */
  void look(Duration limit) {
    long start = System.nanoTime();
    for (Watch next = watches.peek();
        next != null && start - next.due() >= 0 && System.nanoTime() - start < limit.toNanos();
        next = watches.peek()) {
      lookAtNext();
    }
  }

  /** Deletes now what was to be deleted later. */
  void finish() {
    while (!toDelete.isEmpty() && !watches.isEmpty()) {
      lookAtNext();
    }
  }

  private void lookAtNext() {
    Watch watch = watches.poll();
    if (watch == null) {
      return;
    }
    try {
      Optional<FileState> now = folder.stat(watch.path());
      if (now.isPresent()) {
        decide(watch, now.get());
      }
    } catch (IOException e) {
      // A claim that stays behind is found by the next listing, which reports any trouble.
      log.debug("Cannot look at {}", Json.quote(watch.path()), e);
    } finally {
      toDelete.remove(watch.path());
    }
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
      long due = System.nanoTime() + (FIRST_LOOK.toNanos() << watch.look());
      watches.add(new Watch(watch.path(), watch.origin(), now, due, watch.look() + 1));
    }
  }
}
