package org.hashdrop.drop.folder;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * A tree of files, local or on a server, for use by many threads. Paths are {@link RawNames} joined
 * by slashes, and the root is "". No call follows a link.
 */
public interface Folder extends AutoCloseable {
  /** The folder's path or URL, without any password. */
  String description();

  /** The source, for logs, metrics and events: "drop", "sftp" and so on. */
  String source();

  /** Passes on each entry as it is read, so that memory use does not grow with the directory. */
  void list(String directory, BiConsumer<String, FileState> each) throws IOException;

  /** Returns the same state that {@link #list} gives for the file, if the file is unchanged. */
  Optional<FileState> stat(String path) throws IOException;

  InputStream open(String path) throws IOException;

  /** Renames in one step, and never copies. It may replace what is at {@code to}. */
  void rename(String from, String to) throws IOException;

  void write(String path, byte[] bytes) throws IOException;

  void delete(String path) throws IOException;

  void makeDirectory(String path) throws IOException;

  /** Fails unless the directory is empty. */
  void removeDirectory(String path) throws IOException;

  /** True if reading a file twice is cheap. */
  default boolean isLocal() {
    return false;
  }

  /** Locks a name so that other nodes do not repeat the work. Empty if it is already locked. */
  default Optional<Closeable> tryLock(String name) {
    return Optional.of(() -> {});
  }

  /** True if a writer is known to have the file open. */
  boolean isOpenForWriting(String path, FileState state) throws IOException;

  /** Asks to be told of changes in a directory, through {@link #drainChanges}. */
  default void watch(String directory) {}

  /** Passes on paths that may have changed. These are only hints, and listings are still needed. */
  default void drainChanges(Consumer<String> each) {}

  /** Releases resources that are needed only while files are being ingested. */
  default void rest() {}

  @Override
  void close();

  static String join(String directory, String name) {
    return directory.isEmpty() ? name : directory + "/" + name;
  }

  static String parent(String path) {
    return path.substring(0, Math.max(path.lastIndexOf('/'), 0));
  }

  static String lastSegment(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
