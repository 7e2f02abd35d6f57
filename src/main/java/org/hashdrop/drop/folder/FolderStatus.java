package org.hashdrop.drop.folder;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A folder's health and counters. It logs each problem and each recovery once. */
@Internal
public final class FolderStatus {
  private static final Logger log = LoggerFactory.getLogger(FolderStatus.class);

  private final String folder;
  private final UnaryOperator<String> respell;
  private final Fingerprints said = new Fingerprints();
  private final AtomicLong failures = new AtomicLong();
  private final AtomicReference<@Nullable String> trouble = new AtomicReference<>();
  private final AtomicBoolean wrongSetup = new AtomicBoolean();
  private volatile boolean everReached;
  private volatile @Nullable Instant lastFile;

  /**
   * {@code respell} replaces the names of service-wide settings in a message with the names that
   * apply to this folder.
   */
  public FolderStatus(Folder folder, UnaryOperator<String> respell) {
    this.folder = folder.description();
    this.respell = respell;
  }

  /** How many files were refused, or could not be read or removed. */
  public long failures() {
    return failures.get();
  }

  public @Nullable Instant lastFile() {
    return lastFile;
  }

  public void stored() {
    lastFile = Instant.now();
  }

  public void refused() {
    failures.incrementAndGet();
  }

  public void failed(String path, String what) {
    if (warnOnce(path, what)) {
      failures.incrementAndGet();
    }
  }

  /** Logs a warning unless it has been logged before. Returns true if it was logged now. */
  public boolean warnOnce(String path, String what) {
    boolean first = said.add(Fingerprints.of(path + "/" + what));
    if (first) {
      log.warn("{} in {} {}.", Json.quote(RawNames.readable(path)), folder, respell.apply(what));
    }
    return first;
  }

  public void away(IOException failure) {
    boolean news = isWrongSetup(failure) && !wrongSetup.getAndSet(true);
    if (trouble.getAndSet(explain(failure)) == null || news) {
      log.warn(
          isWrongSetup(failure)
              ? "{} cannot be used, and will be retried after a long pause: {}"
              : "{} cannot be reached, and will be retried: {}",
          folder,
          explain(failure));
    }
  }

  public void reached() {
    everReached = true;
    if (trouble.getAndSet(null) != null) {
      wrongSetup.set(false);
      log.info("{} is reachable again.", folder);
    }
  }

  public boolean isAway() {
    return trouble.get() != null;
  }

  /**
   * False while the folder is unreachable, and also before it has been reached for the first time.
   */
  public boolean isReachable() {
    return everReached && !isAway();
  }

  /** Why the folder is unreachable; null if it is not. */
  public @Nullable String trouble() {
    return trouble.get();
  }

  public String explain(IOException failure) {
    return respell.apply(why(failure));
  }

  public static boolean isWrongSetup(IOException failure) {
    return failure instanceof FolderAwayException gone && gone.isWrongSetup();
  }

  /** Describes the cause. Text from a server is quoted, since it may contain a user's input. */
  public static String why(IOException failure) {
    if (isWrongSetup(failure)) {
      return String.valueOf(failure.getMessage());
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    String reason =
        failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
    return Json.quote(requireNonNullElse(reason, failure.getClass().getSimpleName()));
  }
}
