package org.hashdrop.drop.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Optional;
import org.apache.camel.util.IOHelper;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One lock for each name, implemented as a lock on one byte of an empty file that all nodes share.
 * The operating system frees a dead node's locks. The locks only prevent duplicate work, so if
 * locking fails, every caller gets the lock.
 */
final class NameLocks {
  private static final Logger log = LoggerFactory.getLogger(NameLocks.class);
  private static final Closeable UNLOCKED = () -> {};

  private final Path file;

  @GuardedBy("this")
  private @Nullable FileChannel channel;

  @GuardedBy("this")
  private @Nullable Object fileKey;

  NameLocks(Path file) {
    this.file = file;
  }

  synchronized Optional<Closeable> tryLock(String name) {
    // Some file servers keep only 31 bits of an offset.
    long position = name.hashCode() & 0x3fffffff;
    try {
      FileLock lock = open().tryLock(position, 1, false);
      if (lock != null && !isCurrent()) {
        close();
        lock = open().tryLock(position, 1, false);
      }
      return Optional.ofNullable(lock).map(held -> () -> release(held));
    } catch (OverlappingFileLockException takenInThisProcess) {
      return Optional.empty();
    } catch (IOException e) {
      log.debug("Cannot lock in {}", file, e);
      close();
      return Optional.of(UNLOCKED);
    }
  }

  private synchronized void release(FileLock lock) throws IOException {
    if (lock.isValid()) {
      lock.release();
    }
  }

  @GuardedBy("this")
  private FileChannel open() throws IOException {
    if (channel == null) {
      channel = FileChannel.open(file, CREATE, WRITE, NOFOLLOW_LINKS);
      fileKey = keyOnDisk();
    }
    return channel;
  }

  /** False if an idle node has removed the file that we have open. */
  @GuardedBy("this")
  private boolean isCurrent() throws IOException {
    try {
      return Objects.equals(fileKey, keyOnDisk());
    } catch (NoSuchFileException removed) {
      return false;
    }
  }

  private @Nullable Object keyOnDisk() throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class, NOFOLLOW_LINKS).fileKey();
  }

  /**
   * Removes the lock file, so that an idle folder is left empty. Does nothing while any node holds
   * a lock in it.
   */
  synchronized void removeFile() {
    try {
      if (channel != null && channel.tryLock() != null && isCurrent()) {
        Files.delete(file);
      }
    } catch (IOException | OverlappingFileLockException e) {
      log.debug("Cannot remove {}", file, e);
    }
    close();
  }

  @GuardedBy("this")
  private void close() {
    IOHelper.close(channel);
    channel = null;
  }
}
