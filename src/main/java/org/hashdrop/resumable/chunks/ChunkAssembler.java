package org.hashdrop.resumable.chunks;

import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hashdrop.check.Rejection;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.download.ContentReader;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.io.JoinedStream;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.resumable.SingleFlight;
import org.hashdrop.resumable.chunks.ChunkAttempt.Finished;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.Workspaces;
import org.hashdrop.time.UniqueTimestamps;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Streams a file's chunks, in order, through the ingest routes. It keeps at most one page of the
 * chunk listing in memory.
 */
@Component
@Internal
public final class ChunkAssembler {
  private static final Logger log = LoggerFactory.getLogger(ChunkAssembler.class);

  private final Bucket bucket;
  private final ContentReader reader;
  private final Intake intake;
  private final ChunkQuota quota;
  private final Workspaces workspaces;
  private final Heartbeats heartbeats;
  private final SingleFlight<Optional<Finished>> flights = new SingleFlight<>();

  ChunkAssembler(
      Bucket bucket,
      ContentReader reader,
      Intake intake,
      Workspaces workspaces,
      ChunkQuota quota,
      Heartbeats heartbeats) {
    this.quota = quota;
    this.bucket = bucket;
    this.reader = reader;
    this.intake = intake;
    this.workspaces = workspaces;
    this.heartbeats = heartbeats;
  }

  /**
   * Assembles and stores the file, or returns empty if chunks turn out to be missing. {@code last}
   * is the chunk that the caller has just stored.
   */
  public Optional<Receipt> assemble(ChunkedFile file, Chunk last) {
    String flight = file.workspace().id() + file.tag();
    Supplier<Optional<Receipt>> run =
        () ->
            flights
                .run(flight, () -> assembleOnce(file, last))
                .filter(done -> done.covers(last))
                .map(Finished::receipt);
    // An assembly that was already running may have listed the chunks before this one arrived.
    return run.get().or(run);
  }

  private Optional<Finished> assembleOnce(ChunkedFile file, Chunk last) {
    ChunkAttempt attempt = new ChunkAttempt(bucket, file);
    ChunkSurvey survey = new ChunkSurvey(attempt, file.total());
    if (!survey.isWhole() || mayBeAMixture(file, attempt, survey)) {
      return finishedElsewhere(file, last);
    }
    file.requireSize(survey.size());
    Finished result;
    try {
      result = new Finished(store(file, attempt, survey), last.number(), survey.fingerprints());
    } catch (ProblemException e) {
      if (e.problem() == Problem.DIGEST_MISMATCH
          && file.sha256() != null
          && attempt.finished().filter(before -> before.covers(last)).isPresent()) {
        // This chunk is a late retry from the previous file. Delete only it, and keep the rest.
        tidy(Stream.of(file.workspace().key(last.name())));
      } else if (e.problem() == Problem.DIGEST_MISMATCH
          || (e.problem() == Problem.TOO_LARGE && !Rejection.isCauseOf(e))) {
        // A file that a check rejected keeps its chunks. Otherwise a widget's retry would get a
        // 200, which the widget treats as success.
        tidy(attempt.end(null, survey.newest()));
        quota.unclaim(file);
      }
      return Optional.of(finishedElsewhere(file, last).orElseThrow(() -> e));
    }
    quota.unclaim(file);
    tidy(attempt.end(result, survey.newest()));
    return Optional.of(result);
  }

  private static boolean mayBeAMixture(ChunkedFile file, ChunkAttempt attempt, ChunkSurvey survey) {
    return file.isKnownOnlyByName()
        && attempt.finished().filter(survey::leansOnRepeatsOf).isPresent();
  }

  private Receipt store(ChunkedFile file, ChunkAttempt attempt, ChunkSurvey survey) {
    // Two nodes that assemble the same chunks then record one version and one event.
    Upload upload =
        file.describe(new Upload("chunks"))
            .withId(Chunk.hashOf(Sha256.ofText(file.workspace().id() + survey.newest())))
            .withVersionTime(UniqueTimestamps.toInstant(survey.newest()))
            .withLength(survey.size())
            .withDigest(survey.declaredHash())
            .withEveryByteRead();
    try (Heartbeats.Hold unused = heartbeats.hold(file.workspace().dataKey());
        InputStream bytes =
            new JoinedStream(
                attempt.chunks().filter(survey::isChosen).map(chunk -> open(file, chunk)))) {
      return intake.store(upload, bytes);
    } catch (IOException e) {
      throw ProblemException.from(e);
    } catch (ProblemException e) {
      throw e.problem() == Problem.INCOMPLETE_BODY
          ? Problem.STORE_UNAVAILABLE.because(
              "Chunks went missing during assembly. Send the last one again.", e)
          : e;
    }
  }

  private InputStream open(ChunkedFile file, Chunk chunk) {
    return new CheckedStream(
        reader.openObject(file.workspace().key(chunk.name()), 0, chunk.size()),
        chunk.size(),
        CheckedStream.Check.of(
            Sha256.newDigest(),
            found -> Chunk.hashOf(Sha256.fromBytes(found)).equals(chunk.hash())));
  }

  /** The result, if another node has meanwhile finished the file that {@code last} was part of. */
  private Optional<Finished> finishedElsewhere(ChunkedFile file, Chunk last) {
    ChunkAttempt now = new ChunkAttempt(bucket, file);
    return now.endedInFile() && now.start() > last.moment()
        ? now.finished().filter(done -> done.covers(last))
        : Optional.empty();
  }

  private void tidy(Stream<String> keys) {
    try {
      workspaces.deleteAll(keys);
    } catch (ProblemException e) {
      log.warn("{} The sweep will remove it.", e.forLog());
    }
  }
}
