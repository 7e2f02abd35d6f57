package org.hashdrop.resumable.tus;

import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.hashdrop.check.Rejection;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.HashingStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.download.ContentReader;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.resumable.ReceiptCheck;
import org.hashdrop.resumable.SingleFlight;
import org.hashdrop.resumable.TusBody;
import org.hashdrop.resumable.TusStatus;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.Multipart;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Turns a tus upload that has all its bytes into a stored file: send the last S3 part, join the
 * parts, hash, commit. Each step leaves its result in the bucket, so any node can retry after a
 * failure.
 */
@Component
@Internal
public final class TusFinisher {

  /** How many versions a retry searches for the one that it has already recorded: one page. */
  private static final int MOST_VERSIONS_SEARCHED = 1000;

  private final TusStore store;
  private final NameIndex names;
  private final TusWriters writers;
  private final RunningDigests digests;
  private final ContentReader reader;
  private final Intake intake;
  private final TusQuota quota;
  private final Heartbeats heartbeats;
  private final ReceiptCheck receipts;
  private final SingleFlight<TusStatus> flights = new SingleFlight<>();

  TusFinisher(
      TusStore store,
      TusWriters writers,
      RunningDigests digests,
      ContentReader reader,
      Intake intake,
      Heartbeats heartbeats,
      ReceiptCheck receipts,
      NameIndex names,
      TusQuota quota) {
    this.quota = quota;
    this.names = names;
    this.receipts = receipts;
    this.store = store;
    this.writers = writers;
    this.digests = digests;
    this.reader = reader;
    this.intake = intake;
    this.heartbeats = heartbeats;
  }

  public TusStatus finish(TusState upload) {
    return flights.run(
        upload.id(),
        () -> {
          try (Heartbeats.Hold unused =
              heartbeats.holdResumed(
                  upload.workspace().dataKey(),
                  upload.hasReceipt() ? Instant.now() : upload.lastActive())) {
            return finishFrom(store.reload(upload));
          }
        });
  }

  private TusStatus finishFrom(TusState state) {
    if (state.hasReceipt()) {
      return state.toStatus(state.length(), requireTrue(store.receipt(state)));
    }
    store.requireNotRejected(state);
    try {
      return state.toStatus(state.length(), attempt(state));
    } catch (ProblemException e) {
      if (Rejection.isCauseOf(e) || e.problem() == Problem.DIGEST_MISMATCH) {
        store.saveRejection(state, e);
        quota.unclaim(state);
        throw e;
      }
      // Another node may be finishing this upload too, and may have removed the staged object.
      TusState now = store.requireNotRejected(store.reload(state));
      if (now.hasReceipt()
          || (now.sha256().isPresent()
              && !now.isJoined()
              && (state.isJoined() || state.sha256().isEmpty()))) {
        return finishFrom(now);
      }
      if (e.problem() == Problem.GONE) {
        quota.unclaim(state);
      }
      throw e;
    }
  }

  /**
   * Fails if the receipt is outdated. A client that finds its old upload finished sends nothing and
   * reports success, so the file must still exist.
   */
  private Receipt requireTrue(Receipt receipt) {
    if (!receipts.isStillTrue(receipt)) {
      throw Problem.GONE.because(
          "The file that this upload stored has since been deleted, damaged or replaced. Create a new upload.");
    }
    return receipt;
  }

  /** Returns null for a partial upload, which is finished once its parts are joined. */
  private @Nullable Receipt attempt(TusState state) {
    boolean partial = state.info().request().holdsPartOfFile();
    Upload upload =
        state
            .info()
            .request()
            .toUpload()
            .withId(state.id())
            .withClaimsOf(List.of(state.workspace()))
            .withDigest(state.expected().orElse(null));
    if (state.length() == 0) {
      if (!state.info().multipartId().isEmpty()) {
        store.multipart(state).abort();
      }
      if (partial) {
        return null;
      }
      intake.receive(upload.withLength(0), InputStream.nullInputStream());
      // If the length was 0 at creation, the client has no URL to retry at, so no earlier attempt
      // can have recorded a version.
      return commit(state, upload, state.info().length() == Sizes.UNKNOWN);
    }
    boolean isRetry = state.sha256().isPresent();
    if (!state.isJoined() && state.sha256().isEmpty()) {
      state = join(state);
    }
    if (partial) {
      return null;
    }
    if (state.sha256().isEmpty()) {
      TusState joined = state;
      state =
          store.note(
              state, TusState.SHA256 + digests.prove(joined).orElseGet(() -> hashAgain(joined)));
    }
    if (state.expected().isPresent() && !state.expected().equals(state.sha256())) {
      throw Problem.DIGEST_MISMATCH.because(
          "The upload hashes to %s, not to the Repr-Digest that was sent when it was created. Nothing was stored; create a new upload."
              .formatted(state.sha256().orElseThrow()));
    }
    Sha256 sha256 = state.sha256().orElseThrow();
    // Only a commit removes the joined object. If it is gone, the bytes are under their content
    // key.
    String place =
        state.isJoined()
            ? state.workspace().dataKey()
            : requireStored(ContentKey.of(sha256, upload.filename()), state.length());
    return commit(state, upload.withStagedObject(place, state.length(), sha256), isRetry);
  }

  private String requireStored(ContentKey key, long size) {
    if (!receipts.isStored(key, size)) {
      throw lost();
    }
    return key.toString();
  }

  private Receipt commit(TusState state, Upload upload, boolean mayBeRecorded) {
    FileName name = upload.name();
    if (mayBeRecorded && name != null) {
      names
          .versions(name)
          .limit(MOST_VERSIONS_SEARCHED)
          .filter(
              version -> state.id().startsWith(version.tag()) && version.key().equals(upload.key()))
          .findFirst()
          .map(Version::modified)
          .ifPresent(upload::withVersionTime);
    }
    Receipt receipt = intake.commit(upload);
    quota.unclaim(state);
    store.saveReceipt(state, receipt);
    store.forget(state, state.tailNames());
    return receipt;
  }

  private TusState join(TusState state) {
    if (!state.isSealed()) {
      writers.append(state, TusBody.empty(state.length()));
    }
    long count = Sizes.ceilDiv(state.length(), state.info().partSize());
    Multipart multipart = store.multipart(state);
    Optional<List<Multipart.Part>> parts =
        multipart.parts().map(all -> all.stream().filter(part -> part.number() <= count).toList());
    if (parts.isPresent()) {
      if (parts.get().stream().mapToLong(Multipart.Part::size).sum() != state.length()) {
        throw lost();
      }
      multipart.complete(parts.get());
    }
    TusState joined = store.reload(state);
    if (!joined.isJoined() && joined.sha256().isEmpty()) {
      throw lost();
    }
    return joined;
  }

  public static ProblemException lost() {
    return Problem.GONE.because(
        "The store no longer has this upload's parts. Create a new upload.");
  }

  /** Hashes the joined object, which must match the checksum that the PATCH requests recorded. */
  public Sha256 hashAgain(TusState state) {
    return TusStore.readIntact(
        () -> {
          try (HashingStream bytes = new HashingStream(openJoined(state))) {
            bytes.transferTo(OutputStream.nullOutputStream());
            return bytes.sha256();
          }
        });
  }

  public InputStream openJoined(TusState state) {
    return new CheckedStream(
        reader.openObject(state.workspace().dataKey(), 0, state.length()),
        state.length(),
        new PartsCheck(state.info().partSize(), state.furthest().partsCheck()));
  }
}
