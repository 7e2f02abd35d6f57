package org.hashdrop.drop;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.hashdrop.content.Json;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.folder.RawNames;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says what became of a folder's files, where the ingest route has not. */
final class Reports {
  private static final Logger log = LoggerFactory.getLogger(Reports.class);

  private final Folder folder;
  private final TakeListener listener;
  private final Fingerprints said = new Fingerprints();
  private final AtomicBoolean away = new AtomicBoolean();
  private final AtomicBoolean wrongSetup = new AtomicBoolean();
  private final AtomicLong failures = new AtomicLong();

  Reports(Folder folder, TakeListener listener) {
    this.folder = folder;
    this.listener = listener;
  }

  TakeListener listener() {
    return listener;
  }

  /** How many files were refused, or could not be read or removed. */
  long failures() {
    return failures.get();
  }

  void refused() {
    failures.incrementAndGet();
  }

  void notAFile(String path) {
    once(path, "is a link, pipe or device, and is left alone");
  }

  void heldOpen(String path) {
    once(
        path,
        "waits for a writer that still has it open; UPLOAD_DROP_TAKE_OPEN_FILES=true would store it as it is");
  }

  void crowded() {
    once(".", "has more waiting files than this heap can track, so the rest go only as those do");
  }

  void failed(String path, String what) {
    if (once(path, what)) {
      failures.incrementAndGet();
    }
  }

  private boolean once(String path, String what) {
    boolean first = said.add(Fingerprints.of(path + "/" + what));
    if (first) {
      log.warn("{} in {} {}.", Json.quote(RawNames.readable(path)), folder.description(), what);
    }
    return first;
  }

  void away(IOException failure) {
    boolean news = isWrongSetup(failure) && !wrongSetup.getAndSet(true);
    if (!away.getAndSet(true) || news) {
      log.warn(
          "{} cannot be reached, and will be tried again: {}", folder.description(), why(failure));
    }
  }

  void reached() {
    if (away.getAndSet(false)) {
      wrongSetup.set(false);
      log.info("{} is back.", folder.description());
    }
  }

  boolean isAway() {
    return away.get();
  }

  static boolean isWrongSetup(IOException failure) {
    return failure instanceof FolderAwayException gone && gone.isWrongSetup();
  }

  /** The cause in quotes, since a server's words may repeat a user's. */
  static String why(IOException failure) {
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
