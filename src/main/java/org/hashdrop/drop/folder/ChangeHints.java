package org.hashdrop.drop.folder;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.camel.util.IOHelper;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Collects changes from inotify, so that a new file in a large tree need not wait for the next
 * listing. They are only hints, because inotify misses other machines' writes to a network share.
 */
final class ChangeHints {
  private static final Logger log = LoggerFactory.getLogger(ChangeHints.class);

  /** Half of the smallest usual limit on inotify watches for one user. */
  private static final int MOST_DIRECTORIES = 4096;

  /** Linux only: on macOS the JVM would poll, and on Windows a watched folder cannot be renamed. */
  @GuardedBy("this")
  private boolean usable = "Linux".equals(System.getProperty("os.name"));

  private record Directory(String name, Path path) {}

  @GuardedBy("this")
  private final Map<WatchKey, Directory> watched = new HashMap<>();

  @GuardedBy("this")
  private @Nullable WatchService service;

  synchronized void watch(String name, Path path) {
    if (!usable || watched.size() >= MOST_DIRECTORIES) {
      return;
    }
    try {
      if (service == null) {
        service = path.getFileSystem().newWatchService();
      }
      watched.put(path.register(service, ENTRY_CREATE, ENTRY_MODIFY), new Directory(name, path));
    } catch (IOException e) {
      log.debug("Cannot watch {}", path, e);
      usable = service != null;
    }
  }

  void drain(Consumer<String> each) {
    changes().forEach(each);
  }

  private synchronized Set<String> changes() {
    Set<String> paths = new LinkedHashSet<>();
    for (int left = watched.size(); left > 0 && service != null; left--) {
      WatchKey key = service.poll();
      if (key == null) {
        break;
      }
      Directory directory = watched.get(key);
      for (WatchEvent<?> event : key.pollEvents()) {
        // After an overflow there is no name, and the whole directory is looked at.
        if (directory != null) {
          paths.add(
              event.context() instanceof Path name
                  ? Folder.join(directory.name(), LocalPaths.nameOf(directory.path().resolve(name)))
                  : directory.name());
        }
      }
      if (!key.reset()) {
        watched.remove(key);
      }
    }
    return paths;
  }

  synchronized void close() {
    usable = false;
    IOHelper.close(service);
    service = null;
  }
}
