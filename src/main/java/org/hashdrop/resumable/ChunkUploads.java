package org.hashdrop.resumable;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.resumable.chunks.Chunk;
import org.hashdrop.resumable.chunks.ChunkAssembler;
import org.hashdrop.resumable.chunks.ChunkAttempt;
import org.hashdrop.resumable.chunks.ChunkQuota;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.time.UniqueTimestamps;
import org.springframework.stereotype.Component;

/**
 * Accepts numbered chunks in any order, on any node. Each request stores its chunk before it lists
 * the others, so at least one of the last two requests sees that the file is complete.
 */
@Component
public final class ChunkUploads {
  private final Bucket bucket;
  private final Intake intake;
  private final ChunkQuota quota;
  private final ChunkAssembler assembler;
  private final ReceiptCheck receipts;
  private final Heartbeats heartbeats;

  ChunkUploads(
      Bucket bucket,
      Intake intake,
      ChunkAssembler assembler,
      ReceiptCheck receipts,
      ChunkQuota quota,
      Heartbeats heartbeats) {
    this.quota = quota;
    this.bucket = bucket;
    this.intake = intake;
    this.assembler = assembler;
    this.receipts = receipts;
    this.heartbeats = heartbeats;
  }

  /** Checks the file's declared name, size and type. */
  public void admit(ChunkedFile file) {
    intake.admit(file.describe(new Upload("chunks")).withLength(file.terms().size()));
  }

  /** True if some chunks of this file are stored and are waiting for the rest. */
  public boolean isUnderWay(ChunkedFile file) {
    return new ChunkAttempt(bucket, file).hasChunks(any -> true);
  }

  /** True if the upload of this file started before {@code expiry}. */
  @Internal
  public boolean beganBefore(ChunkedFile file, Instant expiry) {
    return new ChunkAttempt(bucket, file)
        .beganBefore(ChronoUnit.MICROS.between(Instant.EPOCH, expiry));
  }

  /** Records that a chunk's request began before its grant expired, though it ended later. */
  @Internal
  public void noteBegunInTime(ChunkedFile file) {
    new ChunkAttempt(bucket, file).noteBegunInTime();
  }

  /** True if this file is under way, or has just been finished. */
  public boolean hasBegun(ChunkedFile file) {
    ChunkAttempt attempt = new ChunkAttempt(bucket, file);
    return attempt.endedInFile() || attempt.hasChunks(any -> true);
  }

  /** Returns the receipt if this chunk repeats the one that completed its file. Stores nothing. */
  public Optional<Receipt> repeat(ChunkedFile file, int number, Upload bytes) {
    return answerToRepeat(
        new ChunkAttempt(bucket, file),
        new Chunk(number, 0, Chunk.hashOf(bytes.sha256()), file.tag(), bytes.size()));
  }

  /** Keeps the sweep from removing a file's earlier chunks while the next one arrives. */
  public Heartbeats.Hold hold(ChunkedFile file) {
    return heartbeats.holdResumed(file.workspace().dataKey());
  }

  /**
   * Handles a widget's probe, which asks whether a chunk is stored. A widget probes only before it
   * first sends that chunk. So any stored copy is from an earlier attempt, and the file may have
   * changed since.
   */
  public void noteProbe(ChunkedFile file, int number) {
    long now = UniqueTimestamps.nextMicros();
    ChunkAttempt attempt = new ChunkAttempt(bucket, file);
    if (attempt.endedInFile()) {
      attempt.restartAt(Math.max(now, attempt.start() + 1));
      return;
    }
    long pauseBegan = now - ChunkAttempt.PAUSE_MICROS;
    if (number == 0 && attempt.restsSince(pauseBegan)) {
      attempt.restartAt(pauseBegan);
      return;
    }
    boolean sentBefore = attempt.forget(number, now);
    if (number == 0) {
      // Delete the last chunk, so that the earlier attempt cannot be completed before every chunk
      // has been probed. Keep a recent one: it may belong to this attempt and have overtaken the
      // probe.
      attempt.forget(file.total() - 1, sentBefore ? now : pauseBegan);
    }
  }

  /** Keeps a chunk that has been received, and returns the receipt if the file is now stored. */
  public Optional<Receipt> accept(ChunkedFile file, int number, Upload bytes) {
    admit(file);
    if (file.total() == 1) {
      return Optional.of(commitWhole(file, bytes));
    }
    ChunkAttempt attempt = new ChunkAttempt(bucket, file);
    Chunk chunk =
        new Chunk(
            number,
            Math.max(UniqueTimestamps.nextMicros(), attempt.start()),
            Chunk.hashOf(bytes.sha256()),
            file.tag(),
            bytes.size());
    Optional<Receipt> repeated = answerToRepeat(attempt, chunk);
    // If a widget sends no id, a repeated chunk may also be the first chunk of its next upload.
    boolean mayBeginNext =
        file.isSentBy(ChunkTerms.Sender.PARALLEL_WIDGET) && file.uploadId().isEmpty();
    if (repeated.isPresent() && !mayBeginNext) {
      return repeated;
    }
    boolean inOrder = file.isSentBy(ChunkTerms.Sender.IN_ORDER_WIDGET);
    if (inOrder && number == 0 && attempt.hasChunks(any -> true)) {
      attempt.restartAt(chunk.moment());
      attempt = new ChunkAttempt(bucket, file);
    }
    if (!quota.claim(file, chunk, repeated.isPresent())) {
      return repeated;
    }
    intake.saveAs(bytes, file.workspace().key(chunk.name()));
    intake.discard(bytes);
    Optional<Receipt> receipt = afterSaving(file, attempt, chunk).or(() -> repeated);
    if (inOrder && number == file.total() - 1 && receipt.isEmpty()) {
      throw Problem.OFFSET_CONFLICT.because(
          "Earlier chunks of this file have expired, or another upload with the same name has replaced them. The file was not stored; send it again.");
    }
    return receipt;
  }

  private Receipt commitWhole(ChunkedFile file, Upload bytes) {
    if (file.sha256() != null && !bytes.sha256().equals(file.sha256())) {
      throw Problem.DIGEST_MISMATCH.because(
          "The file hashes to "
              + bytes.sha256()
              + ", not to the declared sha256. Nothing was stored.");
    }
    file.requireSize(bytes.size());
    return intake.commit(file.describe(bytes));
  }

  /** A client that lost the last response sends the last chunk again, and must get the receipt. */
  private Optional<Receipt> answerToRepeat(ChunkAttempt attempt, Chunk chunk) {
    if (!attempt.endedInFile()
        || attempt.hasChunks(
            other -> other.number() != chunk.number() || !other.hash().equals(chunk.hash()))) {
      return Optional.empty();
    }
    return attempt
        .finished()
        .filter(done -> done.lastNumber() == chunk.number() && done.covers(chunk))
        .map(ChunkAttempt.Finished::receipt)
        .filter(receipts::isStillTrue);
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
   * True if this chunk may start a changed file, which the old chunks must not complete. After a
   * failed assembly, a client that sends in order retries its last chunk, so a repeat of an earlier
   * chunk may mean that it is starting over.
   */
  private static boolean mayBeStartingOver(ChunkedFile file, List<Chunk> group, Chunk chunk) {
    if (!file.isKnownOnlyByName() || chunk.number() == file.total() - 1) {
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
