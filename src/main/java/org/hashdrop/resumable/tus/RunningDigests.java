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
 * The running SHA-256 of tus uploads whose S3 parts have all gone through this node, so that the
 * finished upload need not be read again. If a digest is lost, the only cost is that read.
 *
 * <p>Every request makes sure that its {@code writer-} object exists before it sends a part. If
 * this digest's object is the only one after the parts are joined, nobody else can have replaced a
 * part that the digest covers.
 */
@Component
final class RunningDigests {
  private static final int MOST = 10_000;

  /** The writer token shared by all requests that have no running digest. */
  private static final String ANYONE = "anyone";

  /** Owned by one request at a time. */
  static final class Run {
    private final String token = Workspace.newId();
    private MessageDigest digest = Sha256.newDigest();
    private MessageDigest withNextPart = digest;
    private long size;

    /**
     * Starts to hash the empty buffer for the next S3 part. The result is used only if the buffer
     * becomes a part and is passed to {@link #add}.
     */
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

  /**
   * The digest for a request that writes S3 parts from {@code offset} on, or null if this node has
   * not hashed all earlier bytes.
   */
  @Nullable Run resume(TusState state, long offset) {
    Run run = take(state);
    if (run != null && run.size == offset) {
      return run;
    }
    return offset == 0 && state.writers().isEmpty() && !state.info().request().holdsPartOfFile()
        ? new Run()
        : null;
  }

  /** Writes the request's {@code writer-} object. Call this before sending its first S3 part. */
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

  /**
   * The upload's hash, if this node's digest is known to be valid. {@code joined} must have been
   * listed after the parts were joined.
   */
  Optional<Sha256> prove(TusState joined) {
    return Optional.ofNullable(take(joined))
        .filter(run -> run.size == joined.length() && joined.writers().equals(List.of(run.token)))
        .map(run -> Sha256.fromBytes(run.digest.digest()));
  }

  private synchronized @Nullable Run take(TusState state) {
    return runs.remove(state.id());
  }
}
