package org.hashdrop.resumable.tus;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sizes;
import org.hashdrop.io.JoinedStream;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.resumable.TusBody;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.Multipart;
import org.hashdrop.store.Multiparts;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.Workspace;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Reads and writes the objects of tus uploads. */
@Component
@Internal
public final class TusStore {

  private static final int MOST_READS = 3;

  record Verdict(Problem problem, String detail) {}

  private final Bucket bucket;
  private final Multiparts multiparts;

  TusStore(Bucket bucket, Multiparts multiparts) {
    this.bucket = bucket;
    this.multiparts = multiparts;
  }

  public TusState create(Workspace workspace, TusInfo info) {
    bucket.putRecord(workspace.key(TusState.INFO), info);
    return new TusState(workspace, info, List.of(TusState.INFO), Instant.now());
  }

  public TusState load(String id) {
    Workspace workspace = new Workspace(Workspace.Kind.TUS, id);
    TusInfo info =
        Optional.of(id)
            .filter(Workspace::isId)
            .flatMap(valid -> bucket.readRecord(workspace.key(TusState.INFO), TusInfo.class))
            .orElseThrow(TusStore::unknown);
    return list(workspace, info);
  }

  public TusState reload(TusState state) {
    return list(state.workspace(), state.info());
  }

  private TusState list(Workspace workspace, TusInfo info) {
    List<StoredObject> objects = bucket.list(workspace.prefix()).toList();
    List<String> names =
        objects.stream()
            .map(object -> object.key().substring(workspace.prefix().length()))
            .sorted()
            .toList();
    if (!names.contains(TusState.INFO)) {
      throw unknown();
    }
    return new TusState(
        workspace,
        info,
        names,
        objects.stream()
            .filter(object -> outlastsItsRequest(workspace, object))
            .map(StoredObject::modified)
            .max(Instant::compareTo)
            .orElseThrow());
  }

  private static boolean outlastsItsRequest(Workspace workspace, StoredObject object) {
    return Stream.of(Heartbeats.NAME, Workspace.PIECE)
        .map(workspace::key)
        .noneMatch(object.key()::startsWith);
  }

  private static ProblemException unknown() {
    return Problem.NOT_FOUND.because(
        "There is no such upload: it expired, was terminated or never existed. Create a new one.");
  }

  public Multipart multipart(TusState state) {
    return multiparts.resume(state.workspace().dataKey(), state.info().multipartId());
  }

  /** Writes an empty object, whose name carries all the information. */
  public TusState note(TusState state, String name) {
    bucket.touch(state.workspace().key(name));
    return state.with(name);
  }

  public void saveDeferredLength(TusState state, TusBody body) {
    if (state.info().length() == Sizes.UNKNOWN && body.uploadLength() != Sizes.UNKNOWN) {
      note(state, TusState.LENGTH + body.uploadLength());
    }
  }

  void saveMark(TusState state, TusMark mark, PartBuffer bytes) {
    bucket.put(state.workspace().key(mark.name()), bytes, ContentTypes.BINARY);
  }

  /** Deletes what is no longer needed. If that fails, the sweep does it. */
  void forget(TusState state, Stream<String> names) {
    try {
      bucket.deleteAll(names.map(state.workspace()::key).toList());
    } catch (ProblemException e) {
      LoggerFactory.getLogger(TusStore.class).warn("{} The sweep will remove it.", e.forLog());
    }
  }

  /** The acknowledged bytes from {@code from}, the start of an S3 part, to the offset. */
  InputStream tail(TusState state, long from) {
    Deque<Supplier<InputStream>> pieces = new ArrayDeque<>();
    for (long end = state.offset(); end > from; ) {
      long needed = end;
      TusMark mark =
          state.marks().stream()
              .filter(each -> each.start() < needed && needed <= each.end())
              .min(Comparator.comparingLong(TusMark::start))
              .orElseThrow(
                  () ->
                      Problem.STORE_UNAVAILABLE.because(
                          "Another request is changing this upload. Try again."));
      pieces.addFirst(() -> open(state, mark, needed - mark.start()));
      end = mark.start();
    }
    return new JoinedStream(pieces.stream().map(Supplier::get));
  }

  /** Fails permanently if the bytes from {@code from} on are damaged in the bucket. */
  void requireIntactTail(TusState state, long from) {
    readIntact(
        () -> {
          try (InputStream tail = tail(state, from)) {
            return tail.transferTo(OutputStream.nullOutputStream());
          }
        });
  }

  /**
   * Retries a read that fails its checksum, since it may have been corrupted in transit. If every
   * attempt fails, the stored bytes are damaged.
   */
  static <T> T readIntact(ThrowingSupplier<T, IOException> read) {
    for (int attempt = 0; attempt < MOST_READS; attempt++) {
      try {
        return read.get();
      } catch (IOException | ProblemException e) {
        if (!CheckedStream.isCauseOf(ProblemException.from(e))) {
          throw ProblemException.from(e);
        }
      }
    }
    throw Problem.GONE.because(
        "Bytes of this upload no longer match their checksum: they were damaged in the store, or a stale PATCH overwrote them. Create a new upload.");
  }

  private InputStream open(TusState state, TusMark mark, long wanted) {
    InputStream bytes = bucket.open(state.workspace().key(mark.name()), 0, mark.size());
    return CheckedStream.withCrc32c(bytes, wanted, mark.crc());
  }

  public void saveReceipt(TusState state, Receipt receipt) {
    bucket.putRecord(state.workspace().key(TusState.RECEIPT), receipt);
  }

  /** Saves the reason for the rejection, and deletes the upload's bytes. */
  void saveRejection(TusState state, ProblemException verdict) {
    bucket.putRecord(
        state.workspace().key(TusState.REJECTED), new Verdict(verdict.problem(), verdict.detail()));
    forget(state, Stream.concat(Stream.of("data"), state.tailNames()));
  }

  public TusState requireNotRejected(TusState state) {
    if (state.names().contains(TusState.REJECTED) && !state.hasReceipt()) {
      Verdict verdict =
          bucket
              .readRecord(state.workspace().key(TusState.REJECTED), Verdict.class)
              .orElseThrow(TusStore::unknown);
      throw verdict.problem().because(verdict.detail());
    }
    return state;
  }

  Receipt receipt(TusState state) {
    return bucket
        .readRecord(state.workspace().key(TusState.RECEIPT), Receipt.class)
        .orElseThrow(TusStore::unknown);
  }
}
