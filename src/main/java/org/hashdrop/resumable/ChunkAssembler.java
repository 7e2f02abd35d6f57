package org.hashdrop.resumable;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.JoinedStream;
import org.hashdrop.content.Moments;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.download.ContentReader;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.Workspaces;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Streams a file's chunks, in order, through the ingest routes. It holds one page of them at most.
 */
@Component
final class ChunkAssembler {
  private static final Logger log = LoggerFactory.getLogger(ChunkAssembler.class);

  private final Bucket bucket;
  private final ContentReader reader;
  private final Intake intake;
  private final Workspaces workspaces;
  private final Heartbeats heartbeats;
  private final SingleFlight<Optional<Receipt>> flights = new SingleFlight<>();

  ChunkAssembler(
      Bucket bucket,
      ContentReader reader,
      Intake intake,
      Workspaces workspaces,
      Heartbeats heartbeats) {
    this.bucket = bucket;
    this.reader = reader;
    this.intake = intake;
    this.workspaces = workspaces;
    this.heartbeats = heartbeats;
  }

  /** Empty if a closer look shows that chunks are missing. {@code last} is the caller's own. */
  Optional<Receipt> assemble(ChunkedFile file, Chunk last) {
    String flight = file.workspace().id() + file.tag();
    // A run that was already under way may have looked before this chunk was there.
    return flights
        .run(flight, () -> assembleOnce(file, last))
        .or(() -> flights.run(flight, () -> assembleOnce(file, last)));
  }

  private Optional<Receipt> assembleOnce(ChunkedFile file, Chunk last) {
    ChunkAttempt attempt = new ChunkAttempt(bucket, file);
    ChunkSurvey survey = new ChunkSurvey(attempt, file.total());
    if (!survey.isWhole()) {
      return finishedElsewhere(file, last);
    }
    Receipt receipt;
    try {
      receipt = store(file, attempt, survey);
    } catch (ProblemException e) {
      if (e.problem() == Problem.DIGEST_MISMATCH || e.problem() == Problem.TOO_LARGE) {
        tidy(attempt.end(null));
      }
      return Optional.of(finishedElsewhere(file, last).orElseThrow(() -> e));
    }
    tidy(attempt.end(new ChunkAttempt.Finished(receipt, last.number(), survey.fingerprints())));
    return Optional.of(receipt);
  }

  private Receipt store(ChunkedFile file, ChunkAttempt attempt, ChunkSurvey survey) {
    // Two nodes that assemble the same chunks then record one version and one event.
    Upload upload =
        new Upload("chunks")
            .withName(file.name())
            .withId(Chunk.hashOf(Sha256.ofText(file.workspace().id() + survey.newest())))
            .withVersionTime(Moments.toInstant(survey.newest()))
            .withLength(survey.size())
            .withDigest(survey.declaredHash());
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
    MessageDigest digest = Sha256.newDigest();
    return new CheckedStream(
        reader.openObject(file.workspace().key(chunk.name()), 0, chunk.size()),
        chunk.size(),
        new CheckedStream.Check() {
          @Override
          public void update(ByteBuffer bytes) {
            digest.update(bytes);
          }

          @Override
          public boolean passes() {
            return Chunk.hashOf(Sha256.fromBytes(digest.digest())).equals(chunk.hash());
          }
        });
  }

  /** The receipt, if another node has meanwhile finished the file that {@code last} was part of. */
  private Optional<Receipt> finishedElsewhere(ChunkedFile file, Chunk last) {
    ChunkAttempt now = new ChunkAttempt(bucket, file);
    return now.endedInFile() && now.start() > last.moment()
        ? now.finished().filter(done -> done.had(last)).map(ChunkAttempt.Finished::receipt)
        : Optional.empty();
  }

  private void tidy(Stream<String> keys) {
    try {
      workspaces.deleteAll(keys);
    } catch (ProblemException e) {
      log.warn("{} The sweep will remove it.", e.detail());
    }
  }
}
