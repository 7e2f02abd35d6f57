package org.hashdrop.store.embedded;

import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Durably adds files to a directory tree and deletes them. It creates directories on demand and
 * removes empty ones. Callers must not work on the same path concurrently.
 */
final class FileTree {
  /** Keeps a directory from being removed while writers are about to use it. */
  private static final class Hold {
    int writers;

    /** Tells every writer, not only the one that created the directory, to sync its parent. */
    volatile boolean unsynced;
  }

  private final ConcurrentMap<String, Hold> holds = new ConcurrentHashMap<>();
  private final Volume volume;
  private final String root;

  FileTree(Volume volume, String root) {
    this.volume = volume;
    this.root = root;
  }

  String path(String file) {
    return Volume.join(root, file);
  }

  /** Moves the synced file {@code from} to {@code file} in this tree. */
  void moveIn(String from, String file) throws IOException {
    String parent = Volume.parent(path(file));
    Map<String, Hold> held = hold(parent);
    boolean moved = false;
    try {
      make(parent, held);
      volume.rename(from, path(file));
      moved = true;
      volume.syncDirectory(parent);
      for (var entry : held.entrySet()) {
        if (entry.getValue().unsynced) {
          volume.syncDirectory(Volume.parent(entry.getKey()));
          entry.getValue().unsynced = false;
        }
      }
    } finally {
      release(held);
      if (!moved) {
        prune(parent);
      }
    }
  }

  void delete(String file) throws IOException {
    if (!volume.exists(path(file))) {
      return;
    }
    String parent = Volume.parent(path(file));
    Map<String, Hold> held = hold(parent);
    try {
      volume.delete(path(file));
      volume.syncDirectory(parent);
    } finally {
      release(held);
      prune(parent);
    }
  }

  /** Protects a directory and all its ancestors from removal. */
  private Map<String, Hold> hold(String directory) {
    // Sorted, so that parents are released first. A thread that prunes a child can then prune them.
    Map<String, Hold> held = new TreeMap<>();
    for (String at = directory; !at.equals(root); at = Volume.parent(at)) {
      held.put(at, holds.compute(at, (unused, hold) -> enter(hold)));
    }
    return held;
  }

  private void release(Map<String, Hold> held) {
    for (String directory : held.keySet()) {
      holds.computeIfPresent(directory, (unused, hold) -> --hold.writers == 0 ? null : hold);
    }
  }

  private static Hold enter(@Nullable Hold existing) {
    Hold hold = existing == null ? new Hold() : existing;
    hold.writers++;
    return hold;
  }

  private void make(String directory, Map<String, Hold> held) throws IOException {
    Hold hold = held.get(directory);
    if (hold != null && !volume.exists(directory)) {
      make(Volume.parent(directory), held);
      hold.unsynced = true;
      volume.makeDirectory(directory);
    }
  }

  /** Removes empty directories upwards. */
  private void prune(String directory) {
    String at = directory;
    while (!at.equals(root) && removeUnlessHeld(at)) {
      at = Volume.parent(at);
    }
  }

  private boolean removeUnlessHeld(String directory) {
    AtomicBoolean removed = new AtomicBoolean();
    holds.compute(
        directory,
        (unused, hold) -> {
          removed.set(hold == null && volume.removeDirectory(directory));
          return hold;
        });
    return removed.get();
  }
}
