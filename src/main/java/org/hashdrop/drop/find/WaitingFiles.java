package org.hashdrop.drop.find;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.Fingerprints;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the files that wait to be picked up. A file is due once this node has seen it unchanged
 * for the quiet time. The file's own timestamps prove nothing, since a copy can keep an old one.
 *
 * <p>Each entry takes about 100 bytes, and all entries together take at most a sixteenth of the
 * heap. Further files are tracked when earlier ones have gone.
 */
@Internal
public final class WaitingFiles {
  private static final long MOST_IN_ALL = Runtime.getRuntime().maxMemory() / 16 / 100;

  @GuardedBy("this")
  private final Map<Long, WaitingFile> byPath = new HashMap<>();

  private final Duration quiet;

  private final long most;

  /**
   * Gives each of the {@code folders} an equal share of the limit, so that one folder's backlog
   * cannot block another folder.
   */
  public WaitingFiles(Duration quiet, int folders) {
    this.most = MOST_IN_ALL / folders;
    this.quiet = quiet;
  }

  /** Returns the file's entry if it was seen before with the same fingerprint, or else null. */
  public synchronized @Nullable WaitingFile again(String path, long print) {
    WaitingFile known = byPath.get(Fingerprints.of(path));
    if (known == null || known.print != print) {
      return null;
    }
    known.seenAgain = true;
    return known;
  }

  /** Starts or restarts the file's quiet time. Returns null if no more files can be tracked. */
  public synchronized @Nullable WaitingFile first(String path, long print) {
    long key = Fingerprints.of(path);
    if (byPath.size() >= most && !byPath.containsKey(key)) {
      return null;
    }
    WaitingFile file = new WaitingFile(print, System.nanoTime() + quiet.toNanos());
    byPath.put(key, file);
    return file;
  }

  public synchronized void forget(String path) {
    byPath.remove(Fingerprints.of(path));
  }

  Duration quiet() {
    return quiet;
  }

  /** Call after each listing of the whole folder. */
  synchronized void forgetUnseen() {
    byPath.values().removeIf(file -> !file.seenAgain);
    byPath.values().forEach(file -> file.seenAgain = false);
  }

  public synchronized int size() {
    return byPath.size();
  }
}
