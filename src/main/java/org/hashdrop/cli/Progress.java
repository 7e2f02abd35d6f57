package org.hashdrop.cli;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.hashdrop.content.Sizes;

/** One line on standard error that shows a batch command's progress. */
public final class Progress implements AutoCloseable {
  private static final boolean ON_TERMINAL = isTerminal();
  private static final Duration EVERY =
      ON_TERMINAL ? Duration.ofMillis(200) : Duration.ofSeconds(30);

  private final long start = System.nanoTime();

  @GuardedBy("this")
  private long shown = start;

  @GuardedBy("this")
  private long files;

  @GuardedBy("this")
  private long bytes;

  /** {@code System.console()} cannot be used, since it is null when stdout is redirected. */
  private static boolean isTerminal() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException notLinux) {
      return System.getenv("TERM") != null;
    }
  }

  public synchronized void add(long moreFiles, long moreBytes) {
    files += moreFiles;
    bytes += moreBytes;
    long now = System.nanoTime();
    if (now - shown >= EVERY.toNanos()) {
      shown = now;
      String rate = Sizes.describe((long) (bytes * 1e9 / (now - start)));
      String line = files + " files, " + Sizes.describe(bytes) + ", " + rate + "/s";
      System.err.print(ON_TERMINAL ? line + "\033[K\r" : line + "\n");
    }
  }

  /** Wipes the line, so that other output does not run into it. */
  public synchronized void clear() {
    if (ON_TERMINAL) {
      System.err.print("\033[K");
    }
  }

  @Override
  public void close() {
    clear();
  }
}
