package org.hashdrop.store.embedded;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.hashdrop.content.SetupException;

/** Locks a data directory against other processes. The lock is released if the process dies. */
final class DataDirLock implements Closeable {
  static final String NAME = "store.lock";

  /** Closing any channel on a file drops the process's lock on it, so no file is opened twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path file;
  private final FileChannel channel;

  private DataDirLock(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  static DataDirLock take(Path dataDir) throws IOException {
    String inUse =
        "Another Hashdrop is using the data directory %s; stop it, or set UPLOAD_DATA_DIR to another one."
            .formatted(dataDir);
    Path file = dataDir.toRealPath().resolve(NAME);
    SetupException.require(HELD.add(file), inUse);
    FileChannel channel = null;
    try {
      channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      SetupException.require(channel.tryLock() != null, inUse);
      return new DataDirLock(file, channel);
    } catch (IOException | RuntimeException e) {
      if (channel != null) {
        channel.close();
      }
      HELD.remove(file);
      throw e;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (channel.isOpen()) {
      channel.close();
      HELD.remove(file);
    }
  }
}
