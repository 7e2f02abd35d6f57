package org.hashdrop.resumable;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.ingest.Admission;
import org.hashdrop.ingest.Intake;
import org.hashdrop.io.JoinedStream;
import org.hashdrop.resumable.tus.TusFinisher;
import org.hashdrop.resumable.tus.TusInfo;
import org.hashdrop.resumable.tus.TusInput;
import org.hashdrop.resumable.tus.TusQuota;
import org.hashdrop.resumable.tus.TusState;
import org.hashdrop.resumable.tus.TusStore;
import org.hashdrop.resumable.tus.TusWriters;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.Multipart;
import org.hashdrop.store.Multiparts;
import org.hashdrop.store.PartPlan;
import org.hashdrop.store.SizeLimits;
import org.hashdrop.store.Workspace;
import org.hashdrop.store.Workspaces;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * The operations on tus uploads, which work on any node. A {@code mayUse} argument is called with
 * the upload's owner, and says whether the caller may access the upload.
 */
@Component
public final class TusUploads {
  private static final Set<Problem> REFUSALS =
      Set.of(Problem.TOO_LARGE, Problem.DIGEST_MISMATCH, Problem.GONE, Problem.QUOTA_EXCEEDED);

  private final TusStore store;
  private final TusWriters writers;
  private final TusFinisher finisher;
  private final Multiparts multiparts;
  private final Workspaces workspaces;
  private final SizeLimits limits;
  private final Admission admission;
  private final Intake intake;
  private final TusQuota quota;

  private final Heartbeats heartbeats;

  TusUploads(
      TusStore store,
      TusWriters writers,
      TusFinisher finisher,
      Multiparts multiparts,
      Workspaces workspaces,
      SizeLimits limits,
      Admission admission,
      Intake intake,
      TusQuota quota,
      Heartbeats heartbeats) {
    this.quota = quota;
    this.store = store;
    this.writers = writers;
    this.finisher = finisher;
    this.multiparts = multiparts;
    this.workspaces = workspaces;
    this.limits = limits;
    this.admission = admission;
    this.intake = intake;

    this.heartbeats = heartbeats;
  }

  /**
   * Creates an upload. {@code bodySize} is the size of the creation request's own body. Both sizes
   * may be {@link Sizes#UNKNOWN}.
   */
  public TusStatus create(TusRequest request, long length, long bodySize) {
    return create(request, length, bodySize, null);
  }

  /** Creates an upload whose content must hash to {@code expected}. */
  public TusStatus create(
      TusRequest request, long length, long bodySize, @Nullable Sha256 expected) {
    if (length != Sizes.UNKNOWN && bodySize > length) {
      throw TusInput.tooLong(length);
    }
    intake.admit(request.toUpload().withLength(length));
    Workspace workspace = new Workspace(Workspace.Kind.TUS, Workspace.newId());
    try {
      quota.claim(request, workspace, length);
    } catch (ProblemException e) {
      throw intake.refused(request.toUpload().withLength(length), e);
    }
    try {
      return begin(request, workspace, length, expected);
    } catch (ProblemException e) {
      // The client gets no URL at which to resume or terminate the upload, so free its quota now.
      quota.unclaim(request, workspace);
      throw e;
    }
  }

  /**
   * Removes an upload whose URL never reached the client, if it uses quota that the client's retry
   * may need.
   */
  @Internal
  public void abandon(TusStatus created) {
    if (quota.appliesTo(created.request())) {
      terminate(created.id(), owner -> true);
    }
  }

  private TusStatus begin(
      TusRequest request, Workspace workspace, long length, @Nullable Sha256 expected) {
    PartPlan plan = limits.equalPlan(length);
    String multipartId =
        length == 0 ? "" : multiparts.begin(workspace.dataKey(), ContentTypes.BINARY).id();
    TusState state =
        store.create(
            workspace, new TusInfo(request, length, plan.first(), plan.maxParts(), multipartId));
    boolean declared = expected != null && !request.holdsPartOfFile();
    return report(declared ? store.note(state, TusState.EXPECTED + expected) : state);
  }

  /**
   * Stores finished partial uploads as one file. They are kept, since tus lets a client reuse them.
   */
  public TusStatus concatenate(TusRequest request, List<String> partialIds) {
    return concatenate(request, partialIds, null);
  }

  /** Stores finished partial uploads as one file, which must hash to {@code expected}. */
  public TusStatus concatenate(
      TusRequest request, List<String> partialIds, @Nullable Sha256 expected) {
    List<TusState> partials = partialIds.stream().map(id -> finishedPartial(id, request)).toList();
    long length = partials.stream().mapToLong(TusState::length).sum();
    Workspace workspace = new Workspace(Workspace.Kind.TUS, Workspace.newId());
    List<Heartbeats.Hold> holds =
        partials.stream()
            .map(
                partial ->
                    heartbeats.holdResumed(partial.workspace().dataKey(), partial.lastActive()))
            .toList();
    try (InputStream bytes = new JoinedStream(partials.stream().map(finisher::openJoined))) {
      Receipt receipt =
          intake.store(
              request
                  .toUpload()
                  .withId(workspace.id())
                  .withClaimsOf(partials.stream().map(TusState::workspace).toList())
                  .withLength(length)
                  .withDigest(expected)
                  .withEveryByteRead(),
              bytes);
      partials.forEach(quota::unclaim);
      TusState state = store.create(workspace, new TusInfo(request, length, 0, 0, ""));
      store.saveReceipt(state, receipt);
      return state.toStatus(length, receipt);
    } catch (IOException e) {
      throw ProblemException.from(e);
    } catch (ProblemException e) {
      if (CheckedStream.isCauseOf(e)) {
        partials.forEach(this::requireUndamaged);
      }
      throw e;
    } finally {
      holds.forEach(Heartbeats.Hold::close);
    }
  }

  /**
   * Like {@link #concatenate}, for a client that may only finish what it has started. Each partial
   * upload can be used once, in one file, and a repeated request gets that file's status. Returns
   * empty if the partial uploads are used in any other way.
   */
  public Optional<TusStatus> concatenateOnce(
      TusRequest request, List<String> partialIds, @Nullable Sha256 expected) {
    List<TusState> partials =
        partialIds.stream().map(id -> load(id, request.owner()::equals)).toList();
    Set<Optional<String>> uses =
        partials.stream().map(TusState::joinedInto).collect(Collectors.toSet());
    if (uses.size() > 1 || Set.copyOf(partialIds).size() < partialIds.size()) {
      return Optional.empty();
    }
    Optional<String> earlier = uses.iterator().next();
    if (earlier.isPresent()) {
      return Optional.of(status(earlier.get(), request.owner()::equals))
          .filter(made -> made.request().asksTheSameAs(request));
    }
    TusStatus made = concatenate(request, partialIds, expected);
    partials.forEach(partial -> store.note(partial, TusState.JOINED_INTO + made.id()));
    return Optional.of(made);
  }

  private TusState finishedPartial(String id, TusRequest joining) {
    TusState state = load(id, joining::isOwnedBy);
    if (!state.info().request().holdsPartOfFile() || !state.hasAllBytes()) {
      throw Problem.BAD_PARAMETER.because(
          "Upload-Concat lists " + id + ", which is not a finished partial upload.");
    }
    finisher.finish(state);
    return store.reload(state);
  }

  public TusStatus status(String id, Predicate<String> mayUse) {
    writers.awaitRest(id);
    return report(store.requireNotRejected(load(id, mayUse)));
  }

  public TusStatus append(String id, Predicate<String> mayUse, TusBody body) {
    TusState state = store.requireNotRejected(load(id, mayUse));
    try {
      return append(state, body);
    } catch (ProblemException e) {
      // After other errors the client resumes, so its file has not been refused.
      throw REFUSALS.contains(e.problem())
          ? intake.refused(state.info().request().toUpload(), e)
          : e;
    }
  }

  private TusStatus append(TusState state, TusBody body) {
    if (state.info().request().joinsPartials()) {
      throw Problem.FORBIDDEN.because(
          "A final upload (Upload-Concat) does not accept PATCH requests.");
    }
    if (body.offset() != state.offset()) {
      throw Problem.OFFSET_CONFLICT.because(
          "Upload-Offset is "
              + body.offset()
              + ", which is not the upload's current offset. Get the offset with HEAD, and resume from there.");
    }
    state = declareLength(state, body);
    if (body.size() > writers.limit(state) - state.offset()) {
      throw TusInput.tooLong(writers.limit(state));
    }
    if (state.hasAllBytes()) {
      TusInput nothing = new TusInput(body);
      nothing.requireEnd(state.length());
      nothing.throwIfBroken();
      nothing.requireTrusted();
      store.saveDeferredLength(state, body);
      return report(state);
    }
    long offset = write(state, body);
    Instant lastActive = offset > state.offset() ? Instant.now() : state.lastActive();
    return offset == state.length()
        ? finisher.finish(state.activeAt(lastActive))
        : state.activeAt(lastActive).toStatus(offset, null);
  }

  private long write(TusState state, TusBody body) {
    try {
      return quota.within(state, body, bytes -> writers.append(state, bytes));
    } catch (ProblemException e) {
      removeIfDamaged(state, e);
      // A lifecycle rule or MinIO may have removed the S3 parts, and then no retry can help.
      if (Multipart.foundNothing(e)
          && store.multipart(state).parts().isEmpty()
          && !store.reload(state).hasAllBytes()) {
        workspaces.remove(state.workspace());
        throw TusFinisher.lost();
      }
      throw e;
    }
  }

  private void requireUndamaged(TusState partial) {
    try {
      finisher.hashAgain(partial);
    } catch (ProblemException e) {
      removeIfDamaged(partial, e);
      throw e;
    }
  }

  /** Removes a damaged upload, because clients start over only after a HEAD request fails. */
  private void removeIfDamaged(TusState state, ProblemException failure) {
    if (failure.problem() == Problem.GONE) {
      workspaces.remove(state.workspace());
    }
  }

  /**
   * Applies a deferred length in memory. It is saved to the bucket later, after the body has passed
   * its checks.
   */
  private TusState declareLength(TusState state, TusBody body) {
    long declared = body.uploadLength();
    if (declared == Sizes.UNKNOWN || declared == state.length()) {
      return state;
    }
    if (state.length() != Sizes.UNKNOWN || declared < state.offset() + Math.max(0, body.size())) {
      throw Problem.BAD_PARAMETER.because(
          "Upload-Length cannot be changed, nor be less than the bytes sent.");
    }
    admission.requireFits(state.info().request().terms(), declared);
    if (declared > writers.limit(state)) {
      throw TusInput.tooLong(writers.limit(state));
    }
    return state.with(TusState.LENGTH + declared);
  }

  /** Forgets the upload. Content that it has already stored stays. */
  public void terminate(String id, Predicate<String> mayUse) {
    TusState state = load(id, mayUse);
    writers.stop(id);
    workspaces.remove(state.workspace());
    quota.unclaim(state);
  }

  /**
   * The upload's status. An upload that has all its bytes is first committed, so that no client is
   * told too early that it is complete.
   */
  private TusStatus report(TusState state) {
    return state.hasAllBytes() ? finisher.finish(state) : state.toStatus(state.offset(), null);
  }

  private TusState load(String id, Predicate<String> mayUse) {
    TusState state = store.load(id);
    if (!state.info().request().hasOwner(mayUse)) {
      throw Problem.FORBIDDEN.because(
          "This upload belongs to another caller. Use the token that created it.");
    }
    return state;
  }
}
