package org.hashdrop.drop.folder;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the files under a root that are open for writing, using Linux's /proc. It sees processes of
 * the same user, or all processes when run as root. On other systems it finds no files.
 */
final class OpenFiles {
  private static final Path PROC = Path.of("/proc");

  /** File times come from a coarse clock. */
  private static final Duration CLOCK_SLACK = Duration.ofMillis(20);

  private static final Duration FRESH = Duration.ofSeconds(1);

  private final Path root;

  @GuardedBy("this")
  private @Nullable Set<Path> written;

  @GuardedBy("this")
  private long surveyed;

  OpenFiles(Path root) {
    this.root = root;
  }

  /**
   * True if a process has the file open for writing. A recent scan of /proc is reused for a file
   * that last changed before that scan, since the scan would have seen its writer.
   */
  boolean hasWriter(Path file, Duration sinceChange) {
    long asked = System.nanoTime();
    long margin =
        Math.max(0, Math.min(FRESH.toMillis(), sinceChange.minus(CLOCK_SLACK).toMillis()));
    synchronized (this) {
      if (written == null || asked - surveyed > TimeUnit.MILLISECONDS.toNanos(margin)) {
        surveyed = System.nanoTime();
        written = survey();
      }
      return written.contains(file);
    }
  }

  private Set<Path> survey() {
    Set<Path> found = new HashSet<>();
    forEachNumber(PROC, process -> forEachNumber(process.resolve("fd"), fd -> note(fd, found)));
    return found;
  }

  private void note(Path descriptor, Set<Path> found) {
    try {
      Path target = Files.readSymbolicLink(descriptor);
      // The link's own permissions show how the file was opened.
      if (target.startsWith(root)
          && Files.getPosixFilePermissions(descriptor, LinkOption.NOFOLLOW_LINKS)
              .contains(PosixFilePermission.OWNER_WRITE)) {
        found.add(target);
      }
    } catch (IOException ignored) {
      // It was closed meanwhile.
    }
  }

  private static void forEachNumber(Path directory, Consumer<Path> action) {
    if (!Files.isReadable(directory)) {
      return;
    }
    try (DirectoryStream<Path> entries =
        Files.newDirectoryStream(
            directory, entry -> Character.isDigit(entry.getFileName().toString().charAt(0)))) {
      entries.forEach(action);
    } catch (IOException | DirectoryIteratorException ignored) {
      // The process has ended.
    }
  }
}
