package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The few file operations that the store needs. Paths are ASCII, joined by slashes and relative to
 * the store's directory, which is "".
 *
 * <p>SFTP's {@code java.nio} file system cannot replace this interface: it is tied to one session,
 * and the store needs OpenSSH's atomic rename and hard link.
 */
interface Volume extends Closeable {
  /** {@code identity} tells apart two files with the same size and time, where that is possible. */
  record Stat(boolean regular, long size, Instant modified, int identity) {}

  /** There is no room left. */
  final class FullException extends IOException {
    private static final long serialVersionUID = 1L;

    FullException(IOException cause) {
      super("there is no space left", cause);
    }
  }

  /** The volume is unreachable for now. The operation may or may not have taken effect. */
  final class AwayException extends IOException {
    private static final long serialVersionUID = 1L;

    AwayException(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }

  /** With less free space than this, a failed write is attributed to a full disk. */
  long NEARLY_FULL_BYTES = 1 << 20;

  /** Where the volume is, for messages and logs. It contains no secret. */
  String location();

  Optional<Stat> stat(String path) throws IOException;

  /** Gives the names in a directory in any order, and none if there is no such directory. */
  void scan(String directory, Consumer<String> names) throws IOException;

  /** Opens a file at {@code offset}. The caller closes the stream. */
  InputStream read(String path, long offset) throws IOException;

  /** Writes a new file from a stream of {@code length} bytes, read to its end, and syncs it. */
  void create(String path, InputStream bytes, long length) throws IOException;

  /** Like {@link #create}, but writes into an existing file. */
  void write(String path, long offset, InputStream bytes, long length) throws IOException;

  /** Truncates a file to {@code size}, sets its modification time to now, and syncs it. */
  void trim(String path, long size) throws IOException;

  /** Moves a file, replacing whatever is at {@code to}. If that fails, the old file stays. */
  void rename(String from, String to) throws IOException;

  /** Restores the files that a failed {@link #rename} could not restore immediately. */
  default void settle() throws IOException {}

  /** Creates a hard link, or returns false if that cannot be done here. */
  boolean link(String existing, String link) throws IOException;

  /** Removes a file if it is there. */
  void delete(String path) throws IOException;

  /** Creates a directory unless it exists. Its parent must exist. */
  void makeDirectory(String directory) throws IOException;

  /** Removes a directory if it is empty, and returns whether it did. */
  boolean removeDirectory(String directory);

  /** Makes the entries of a directory durable, where the system has a way to. */
  void syncDirectory(String directory) throws IOException;

  default boolean exists(String path) throws IOException {
    return stat(path).isPresent();
  }

  /** The names in a directory that is known to be small. */
  default List<String> names(String directory) throws IOException {
    List<String> names = new ArrayList<>();
    scan(directory, names::add);
    return names;
  }

  default void create(String path, byte[] bytes) throws IOException {
    create(path, new ByteArrayInputStream(bytes), bytes.length);
  }

  default String readText(String path) throws IOException {
    try (InputStream in = read(path, 0)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  static String parent(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('/')));
  }

  static String join(String directory, String name) {
    return directory.isEmpty() ? name : directory + "/" + name;
  }
}
