package org.hashdrop.resumable.tus;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.security.MessageDigest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hashdrop.content.Digests;
import org.hashdrop.content.Sha256;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * The SHA-256 of uploads whose parts have all gone through this node, so that finishing need not
 * read them again. Losing one costs only that read.
 *
 * <p>Everyone writes a {@code writer-} object before sending a part. If the only one there after
 * the parts are joined is this digest's, then nobody else can have replaced a part that it covers.
 */
@Component
final class RunningDigests {
  private static final int MOST = 10_000;

  /** The writer object of all who have no running digest. */
  private static final String ANYONE = "anyone";

  /** Owned by one request at a time. */
  static final class Run {
    private final String token = Workspace.newId();
    private MessageDigest digest = Sha256.newDigest();
    private MessageDigest withNextPart = digest;
    private long size;

    /** Names the empty buffer that will be added, unless it ends too short for a part. */
    void expect(PartBuffer part) {
      withNextPart = Digests.copy(digest);
      part.track(withNextPart);
    }

    void add(PartBuffer expected) {
      expected.update(withNextPart);
      digest = withNextPart;
      size += expected.size();
    }
  }

  private final TusStore store;

  @GuardedBy("this")
  private final Map<String, Run> runs = new LinkedHashMap<>();

  RunningDigests(TusStore store) {
    this.store = store;
  }

  /** The digest for a writer of parts from {@code offset} on, if it can have one. */
  @Nullable Run resume(TusState state, long offset) {
    Run run = take(state);
    if (run != null && run.size == offset) {
      return run;
    }
    return offset == 0 && state.writers().isEmpty() && !state.info().request().holdsPartOfFile()
        ? new Run()
        : null;
  }

  /** Must come before a request's first part is sent. */
  void announce(TusState state, @Nullable Run run) {
    String token = run == null ? ANYONE : run.token;
    if (!state.writers().contains(token)) {
      store.note(state, TusState.WRITER + token);
    }
  }

  /** Keeps a digest for the next request. Each part in it must be stored and acknowledged. */
  synchronized void keep(TusState state, Run run) {
    if (run.size > 0) {
      runs.put(state.id(), run);
    }
    if (runs.size() > MOST) {
      runs.remove(runs.keySet().iterator().next());
    }
  }

  /** The upload's hash, if this node can prove it. {@code joined} was listed after the joining. */
  Optional<Sha256> prove(TusState joined) {
    return Optional.ofNullable(take(joined))
        .filter(run -> run.size == joined.length() && joined.writers().equals(List.of(run.token)))
        .map(run -> Sha256.fromBytes(run.digest.digest()));
  }

  private synchronized @Nullable Run take(TusState state) {
    return runs.remove(state.id());
  }
}
