package org.hashdrop.resumable.chunks;

import java.util.Arrays;
import java.util.Iterator;
import org.hashdrop.content.Sha256;
import org.hashdrop.resumable.ChunkedFile;
import org.jspecify.annotations.Nullable;

/** Picks the newest chunk of each number in one pass over the listing, at 16 bytes a chunk. */
final class ChunkSurvey {
  private final long[] moments;
  private final StringBuilder fingerprints = new StringBuilder();
  private @Nullable Sha256 declaredHash;
  private boolean contradicted;
  private int count;
  private long size;

  ChunkSurvey(ChunkAttempt attempt, int total) {
    moments = new long[total];
    Chunk previous = null;
    for (Iterator<Chunk> chunks = attempt.chunks().iterator(); chunks.hasNext(); ) {
      Chunk chunk = chunks.next();
      if (previous != null && previous.number() != chunk.number()) {
        choose(previous);
      }
      contradicted |= previous != null && attempt.contradicts(previous, chunk);
      previous = chunk;
    }
    if (previous != null) {
      choose(previous);
    }
  }

  private void choose(Chunk chunk) {
    moments[chunk.number()] = chunk.moment();
    fingerprints.append(chunk.fingerprint());
    count++;
    size += chunk.size();
    if (!chunk.tag().equals(ChunkedFile.UNTAGGED)) {
      declaredHash = new Sha256(chunk.tag());
    }
  }

  /**
   * True if every chunk is present. False while chunks of two attempts are mixed; the request that
   * found the conflict resolves it.
   */
  boolean isWhole() {
    return count == moments.length && !contradicted;
  }

  /**
   * True if a new file is being sent in order, and the only chunks out of order are identical to
   * those of {@code before}. They are late retries, and the new file's own chunks with those
   * numbers are still to come.
   */
  boolean leansOnRepeatsOf(ChunkAttempt.Finished before) {
    int width = fingerprints.length() / moments.length;
    boolean differs = false;
    boolean outOfTurn = false;
    long latest = 0;
    for (int number = 0; number < moments.length; number++) {
      boolean repeat =
          before.had(number, fingerprints.substring(number * width, (number + 1) * width));
      if (moments[number] < latest && !repeat) {
        return false;
      }
      differs |= !repeat;
      outOfTurn |= moments[number] < latest;
      latest = Math.max(latest, moments[number]);
    }
    return differs && outOfTurn;
  }

  boolean isChosen(Chunk chunk) {
    return moments[chunk.number()] == chunk.moment();
  }

  long size() {
    return size;
  }

  long newest() {
    return Arrays.stream(moments).max().orElseThrow();
  }

  @Nullable Sha256 declaredHash() {
    return declaredHash;
  }

  String fingerprints() {
    return fingerprints.toString();
  }
}
