package org.hashdrop.drop.folder;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * A tree of files, here or on a server, for use by many threads. Paths are {@link RawNames} joined
 * by slashes, and the top is "". No call follows a link.
 */
public interface Folder extends AutoCloseable {
  /** Where it is, with no secret. */
  String description();

  /** The way in, for logs, metrics and events: "drop", "sftp" and so on. */
  String source();

  /** Hands over each name as it is read, so that a directory of any size takes no memory. */
  void list(String directory, BiConsumer<String, FileState> each) throws IOException;

  /** Equal to what {@link #list} says of the same unchanged file. */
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

  /** Keeps other nodes off a name, to save them the work. Empty if one of them has it. */
  default Optional<Closeable> tryLock(String name) {
    return Optional.of(() -> {});
  }

  /** True if a writer is known to have the file open. */
  boolean isOpenForWriting(String path, FileState state) throws IOException;

  /** Asks to be told of changes in a directory, through {@link #drainChanges}. */
  default void watch(String directory) {}

  /** Hands over paths that may have changed. They only make the next listing less urgent. */
  default void drainChanges(Consumer<String> each) {}

  /** Lets go of what is only needed while files are being taken. */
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
