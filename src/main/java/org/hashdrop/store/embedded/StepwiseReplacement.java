package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.hashdrop.content.Reasons;
import org.slf4j.LoggerFactory;

/**
 * Replaces a file on a server that cannot do so atomically. The old file is moved aside, next to a
 * note that records its path. It is restored unless the new file has taken its place.
 */
final class StepwiseReplacement {
  private static final String NOTE = ".was";
  private static final String ASIDE = ".old";

  /** Moves a file to a path that is free. */
  interface Move {
    void run(String from, String to) throws IOException;
  }

  private final Volume volume;
  private final Move move;
  private final Queue<String> unsettled = new ConcurrentLinkedQueue<>();

  StepwiseReplacement(Volume volume, Move move) {
    this.volume = volume;
    this.move = move;
  }

  void replace(String from, String to) throws IOException {
    String note = Layout.WORK + "/" + UUID.randomUUID() + NOTE;
    try {
      volume.create(note, to.getBytes(UTF_8));
      move.run(to, note + ASIDE);
      move.run(from, to);
    } finally {
      unsettled.add(note);
      settle();
    }
  }

  /** Finishes what a broken connection has left undone. */
  void settle() throws IOException {
    if (unsettled.isEmpty()) {
      return;
    }
    synchronized (this) {
      for (String note = unsettled.peek(); note != null; note = unsettled.peek()) {
        restore(volume, note);
        deleteOrLeave(note + ASIDE);
        deleteOrLeave(note);
        unsettled.remove();
      }
    }
  }

  /**
   * Only logs a failure, so that a work file that someone holds open does not fail every request.
   */
  private void deleteOrLeave(String workFile) throws IOException {
    try {
      volume.delete(workFile);
    } catch (Volume.AwayException unavailable) {
      throw unavailable;
    } catch (IOException e) {
      LoggerFactory.getLogger(StepwiseReplacement.class)
          .warn(
              "{} could not be deleted, and stays until the next start: {}",
              workFile,
              Reasons.of(e));
    }
  }

  /** If {@code workFile} is the note of a replacement that failed, puts the old file back. */
  static void restore(Volume volume, String workFile) throws IOException {
    if (workFile.endsWith(NOTE) && volume.exists(workFile + ASIDE)) {
      String place = volume.readText(workFile);
      if (!volume.exists(place)) {
        new FileTree(volume, "").moveIn(workFile + ASIDE, place);
      }
    }
  }
}
