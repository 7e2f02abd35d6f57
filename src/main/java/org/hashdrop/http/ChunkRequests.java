package org.hashdrop.http;

import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hashdrop.access.Grant;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.ChunkDialect.Position;
import org.hashdrop.http.access.AccessPolicy;
import org.hashdrop.http.access.Callers;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.http.server.Call;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.resumable.ChunkUploads;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.resumable.chunks.ChunkQuota;
import org.hashdrop.resumable.chunks.GrantNotes;
import org.hashdrop.store.Heartbeats;

/** Passes a request that holds one chunk, in any dialect, to the chunk engine. */
@HttpComponent
final class ChunkRequests {
  private static final String FIELDS_LAST = ChunkRequests.class.getName() + ".fieldsLast";

  private final ChunkUploads chunks;
  private final GrantNotes grants;
  private final ChunkQuota quota;
  private final Intake intake;
  private final AccessPolicy access;

  ChunkRequests(
      ChunkUploads chunks,
      GrantNotes grants,
      ChunkQuota quota,
      Intake intake,
      AccessPolicy access) {
    this.quota = quota;
    this.grants = grants;
    this.access = access;
    this.chunks = chunks;
    this.intake = intake;
  }

  /** True for a GET that asks whether a chunk is stored. A widget would read any 200 as "yes". */
  static boolean isProbe(Call call) {
    ChunkFields fields = new ChunkFields(call.queries());
    // After a name or key, a parameter such as "chunk" may be a downloader's own.
    return call.rest().isEmpty()
        ? ChunkDialect.of(fields).isPresent()
            || UnknownPieces.sign(Map.of(), fields, Sizes.UNKNOWN).isPresent()
        : ChunkDialect.of(fields).filter(ChunkDialect::probes).isPresent();
  }

  /**
   * Always reports "not stored", since a probe cannot distinguish two files with the same size and
   * name.
   */
  void probe(Call call, boolean named) {
    if (!isProbe(call)) {
      call.set("Allow", "POST");
      throw Problem.METHOD_NOT_ALLOWED.because(
          "/upload accepts POST. GET is only for upload widgets that ask whether a chunk is stored.");
    }
    UploadCall probe =
        new UploadCall(call, new ChunkFields(call.queries()), named, termsOfProbe(call));
    ChunkDialect.of(probe.fields())
        .filter(ChunkDialect::probes)
        .flatMap(dialect -> tryToRead(dialect, probe.asChunk(null, null)))
        .ifPresent(
            asked -> chunks.noteProbe(grants.underLastingOwner(asked.file()), asked.number()));
    call.status(204).set("Cache-Control", "no-store");
  }

  /** A caller who may only read has no chunks to ask about. */
  private UploadTerms termsOfProbe(Call call) {
    try {
      return access.termsOfUpload(call);
    } catch (ProblemException noUploader) {
      return UploadTerms.NONE;
    }
  }

  /** Empty if fields are missing, as they are while a form is still being read. */
  static Optional<Position> tryToRead(ChunkDialect dialect, ChunkDialect.Request request) {
    try {
      return Optional.of(dialect.read(request));
    } catch (ProblemException incomplete) {
      return Optional.empty();
    }
  }

  /**
   * Refuses the file if it cannot be stored. Otherwise keeps its earlier chunks from expiring while
   * this chunk arrives.
   */
  Heartbeats.Hold expect(Call call, Position position) {
    ChunkedFile file = grants.underLastingOwner(position.file());
    if (!access.mayBegin(call) && !chunks.hasBegun(file)) {
      throw access.expiry(call);
    }
    chunks.admit(file);
    quota.requireRoom(file);
    if (position.number() == 0) {
      grants.noteBegun(file);
    }
    return chunks.hold(file);
  }

  /**
   * Admits a form whose chunk comes before its fields, so that its file is not known yet. An
   * expired grant may continue only if it has an unfinished file that was sent in this order.
   */
  void expectWithoutFields(UploadCall request) {
    Call call = request.call();
    if (!access.mayBegin(call)
        && !grants.sendsFieldsLast(request.terms().lastingOwner(Callers.current().id()))) {
      throw access.expiry(call);
    }
    call.request().setAttribute(FIELDS_LAST, true);
  }

  /** Stores a chunk that is the whole body and has its fields in the query. */
  void storeBody(UploadCall request, ChunkDialect dialect) throws IOException {
    Call call = request.call();
    Codings.refuseCompression(call::header, "a chunk");
    Position position = dialect.read(request.asChunk(null, null));
    Upload chunk =
        request
            .newChunk()
            .withLength(call.bodyLength())
            .withWhole(position.file().describe(new Upload("chunks")));
    try (Heartbeats.Hold unused = expect(call, position)) {
      intake.receive(
          chunk, DeclaredChecksums.of(call::header, call::trailer).verifying(call.body()));
      if (dialect.probes() && chunk.size() == 0 && position.size() > 0) {
        probe(call, request.named());
      } else {
        store(call, position, chunk);
      }
    } finally {
      intake.discard(chunk);
    }
  }

  /** Stores a chunk that has been fully received. */
  void store(Call call, Position position, Upload chunk) throws IOException {
    if (position.size() != Sizes.UNKNOWN && position.size() != chunk.size()) {
      throw Problem.INCOMPLETE_BODY.because(
          "The chunk was declared as %d bytes, but has %d. Send it again."
              .formatted(position.size(), chunk.size()));
    }
    Optional<Receipt> receipt =
        keep(call, grants.underLastingOwner(position.file()), position.number(), chunk);
    call.sendJson(new FormAnswer(receipt.orElse(null), receipt.isPresent(), null));
  }

  private Optional<Receipt> keep(Call call, ChunkedFile file, int number, Upload chunk) {
    Grant grant = Callers.current().grant();
    Instant expiry = grant == null ? Instant.MAX : grant.expires();
    boolean inTime = access.mayBegin(call);
    if (!inTime && !chunks.beganBefore(file, expiry)) {
      return Optional.of(chunks.repeat(file, number, chunk).orElseThrow(() -> access.expiry(call)));
    }
    Optional<Receipt> receipt = chunks.accept(file, number, chunk);
    if (receipt.isEmpty()) {
      grants.requireOneOwner(file, number);
      if (inTime && grant != null && call.request().getAttribute(FIELDS_LAST) != null) {
        grants.noteFieldsLast(file.sender().lastingOwner(Callers.current().id()));
      }
      if (inTime && Instant.now().isAfter(expiry)) {
        chunks.noteBegunInTime(file);
      }
    } else {
      grants.noteFinished(file);
    }
    return receipt;
  }

  /**
   * Changes the status of a permanent refusal to 400 for Resumable.js, which would otherwise retry
   * the chunk a hundred times.
   */
  static ProblemException asFinal(ProblemException refusal, ChunkFields fields) {
    boolean isRetried =
        Set.of(
                Problem.TOO_LARGE,
                Problem.DIGEST_MISMATCH,
                Problem.REJECTED,
                Problem.PRECONDITION_FAILED)
            .contains(refusal.problem());
    return isRetried && ChunkDialect.RESUMABLE.isSpokenBy(fields)
        ? refusal.restated(Problem.BAD_PARAMETER, refusal.detail())
        : refusal;
  }
}
