package org.hashdrop.drop.find;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Fingerprints;

/**
 * Reports once each complete file that a folder's patterns skip. It runs on the listing's thread,
 * so it reports only a few files for each listing.
 */
@Internal
public final class SkippedFiles {
  private static final int MOST_PER_LISTING = 100;

  /** A skipped file. {@code print} is the fingerprint of its path and state. */
  public record Skipped(String path, FileState state, long print, String reason) {}

  private final Duration quiet;
  private final Consumer<List<Skipped>> report;
  private Fingerprints reported = new Fingerprints();

  /** Keeps the newest files, so that many old files do not delay the report of a new one. */
  private final Queue<Skipped> seen =
      new PriorityQueue<>(Comparator.comparing(file -> file.state().lastChange()));

  private Map<Long, Long> firstSeen = Map.of();

  public SkippedFiles(Duration quiet, Consumer<List<Skipped>> report) {
    this.quiet = quiet;
    this.report = report;
  }

  void listingBegins() {
    seen.clear();
    if (reported.isFull()) {
      reported = new Fingerprints();
    }
  }

  void see(String path, FileState state, String reason) {
    long print = Fingerprints.of(path, state);
    if (!reported.contains(print)) {
      seen.add(new Skipped(path, state, print, reason));
      if (seen.size() > MOST_PER_LISTING) {
        seen.remove();
      }
    }
  }

  /**
   * Reports the files that were unchanged for the quiet time. The take command ({@code singleRun})
   * cannot wait for that, so it reports them all.
   */
  void listingEnded(boolean singleRun) {
    long now = System.nanoTime();
    Map<Long, Long> before = firstSeen;
    firstSeen =
        seen.stream()
            .collect(
                Collectors.toMap(
                    Skipped::print, file -> before.getOrDefault(file.print(), now), Math::min));
    List<Skipped> finished =
        seen.stream()
            .filter(
                file ->
                    singleRun || now - before.getOrDefault(file.print(), now) >= quiet.toNanos())
            .toList();
    try {
      report.accept(finished);
      finished.forEach(file -> reported.add(file.print()));
    } catch (ProblemException storeIsUnavailable) {
      // A later listing finds them again.
    }
  }
}
