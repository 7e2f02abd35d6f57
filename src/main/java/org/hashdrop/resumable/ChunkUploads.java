package org.hashdrop.resumable;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.hashdrop.content.Moments;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.hashdrop.ingest.Admission;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.store.Bucket;
import org.springframework.stereotype.Component;

/**
 * Takes numbered chunks in any order, on any node. Each request stores its chunk and only then
 * looks for the others, so of the last two to arrive at least one sees the file whole.
 */
@Component
public final class ChunkUploads {
  private final Bucket bucket;
  private final Intake intake;
  private final Admission admission;
  private final ChunkAssembler assembler;

  ChunkUploads(Bucket bucket, Intake intake, Admission admission, ChunkAssembler assembler) {
    this.bucket = bucket;
    this.intake = intake;
    this.admission = admission;
    this.assembler = assembler;
  }

  /** Keeps a chunk that has been received, and returns the receipt if the file is now stored. */
  public Optional<Receipt> accept(ChunkedFile file, int number, Upload bytes) {
    admission.check(new Upload("chunks").withName(file.name()));
    if (file.total() == 1) {
      return Optional.of(commitWhole(file, bytes));
    }
    ChunkAttempt attempt = new ChunkAttempt(bucket, file);
    Chunk chunk =
        new Chunk(
            number,
            Math.max(Moments.next(), attempt.start()),
            Chunk.hashOf(bytes.sha256()),
            file.tag(),
            bytes.size());
    Optional<Receipt> repeated = answerToRepeat(attempt, chunk);
    if (repeated.isPresent()) {
      return repeated;
    }
    intake.saveAs(bytes, file.workspace().key(chunk.name()));
    intake.discard(bytes);
    return afterSaving(file, attempt, chunk);
  }

  private Receipt commitWhole(ChunkedFile file, Upload bytes) {
    if (file.sha256() != null && !bytes.sha256().equals(file.sha256())) {
      throw Problem.DIGEST_MISMATCH.because(
          "The file hashes to " + bytes.sha256() + ", not to sha256. Nothing was stored.");
    }
    return intake.commit(bytes.withName(file.name()).withType(null));
  }

  /** A client that lost the last answer sends the last chunk again, and must get the receipt. */
  private static Optional<Receipt> answerToRepeat(ChunkAttempt attempt, Chunk chunk) {
    if (!attempt.endedInFile() || attempt.hasChunks()) {
      return Optional.empty();
    }
    return attempt
        .finished()
        .filter(done -> done.lastNumber() == chunk.number() && done.had(chunk))
        .map(ChunkAttempt.Finished::receipt);
  }

  private Optional<Receipt> afterSaving(ChunkedFile file, ChunkAttempt attempt, Chunk chunk) {
    List<Chunk> group = attempt.group(chunk.group());
    for (Chunk other : group) {
      if (attempt.contradicts(other, chunk)) {
        attempt.restart(other, chunk);
        attempt = new ChunkAttempt(bucket, file);
        group = attempt.group(chunk.group());
        break;
      }
    }
    Map<Integer, Long> newest =
        group.stream().collect(Collectors.toMap(Chunk::number, Chunk::moment, Math::max));
    int groupSize = Math.min(Chunk.GROUP_SIZE, file.total() - chunk.group() * Chunk.GROUP_SIZE);
    boolean allThere =
        newest.size() == groupSize
            && attempt.noteWholeGroup(chunk.group(), Collections.min(newest.values()));
    return allThere && !mayBeStartingOver(file, group, chunk)
        ? assembler.assemble(file, chunk)
        : Optional.empty();
  }

  /**
   * After a failed assembly, a client that sends in order repeats its last chunk. An earlier one
   * may as well begin a changed file, which the old chunks must not complete.
   */
  private static boolean mayBeStartingOver(ChunkedFile file, List<Chunk> group, Chunk chunk) {
    if (!file.uploadId().isEmpty() || file.sha256() != null || chunk.number() == file.total() - 1) {
      return false;
    }
    List<Long> firstArrivals =
        List.copyOf(
            group.stream()
                .collect(Collectors.toMap(Chunk::number, Chunk::moment, Math::min, TreeMap::new))
                .values());
    return !firstArrivals.contains(chunk.moment())
        && firstArrivals.equals(firstArrivals.stream().sorted().toList());
  }
}
