package org.hashdrop.drop.find;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.Fingerprints;
import org.jspecify.annotations.Nullable;

/**
 * The readiness rule: a file is due once we ourselves have seen it unchanged for the quiet time.
 * Its own dates prove nothing, since a copy can keep an old one.
 *
 * <p>Each takes about 100 bytes, and together they take at most a sixteenth of the heap. Further
 * files are seen when earlier ones have gone.
 */
@Internal
public final class WaitingFiles {
  private static final long MOST_IN_ALL = Runtime.getRuntime().maxMemory() / 16 / 100;

  @GuardedBy("this")
  private final Map<Long, WaitingFile> byPath = new HashMap<>();

  private final Duration quiet;

  private final long most;

  /** Each of so many {@code folders} has an equal share, so that one's flood is no other's. */
  public WaitingFiles(Duration quiet, int folders) {
    this.most = MOST_IN_ALL / folders;
    this.quiet = quiet;
  }

  /** The file in this state, if it was seen like that before. */
  public synchronized @Nullable WaitingFile again(String path, long print) {
    WaitingFile known = byPath.get(Fingerprints.of(path));
    if (known == null || known.print != print) {
      return null;
    }
    known.seenAgain = true;
    return known;
  }

  /** Starts the quiet time anew. Null if there is no room. */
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
