package org.hashdrop.resumable.tus;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.ingest.Admission;
import org.hashdrop.resumable.TusBody;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.StoreThreads;
import org.hashdrop.store.StreamWriter;
import org.springframework.stereotype.Component;

/** Runs the PATCH requests on this node. A newer PATCH aborts an older one for the same upload. */
@Component
@Internal
public final class TusWriters {
  private static final Duration SETTLE = Duration.ofSeconds(2);
  private static final Duration GIVE_WAY = Duration.ofSeconds(10);

  private final TusStore store;
  private final RunningDigests digests;
  private final StreamWriter writer;
  private final StoreThreads threads;
  private final Heartbeats heartbeats;
  private final Admission admission;
  private final Map<String, Running> running = new ConcurrentHashMap<>();

  private record Running(TusAppend append, CountDownLatch ended) {}

  TusWriters(
      TusStore store,
      RunningDigests digests,
      StreamWriter writer,
      StoreThreads threads,
      Heartbeats heartbeats,
      Admission admission) {
    this.store = store;
    this.digests = digests;
    this.writer = writer;
    this.threads = threads;
    this.heartbeats = heartbeats;
    this.admission = admission;
  }

  /** The upload's length, or the most that it can hold while that is deferred. */
  public long limit(TusState state) {
    return state.length() != Sizes.UNKNOWN
        ? state.length()
        : Math.min(
            admission.largestFile(state.info().request().terms()),
            state.info().partSize() * state.info().maxParts());
  }

  /** Appends {@code body} at the offset of {@code state}, and returns the new offset. */
  public long append(TusState state, TusBody body) {
    Running mine =
        new Running(
            new TusAppend(store, digests, writer, threads, state, body, limit(state)),
            new CountDownLatch(1));
    Running older = running.put(state.id(), mine);
    try (Heartbeats.Hold unused =
        heartbeats.holdResumed(state.workspace().dataKey(), state.lastActive())) {
      if (older != null) {
        older.append().supersede();
        hasEnded(older, GIVE_WAY);
      }
      return mine.append().run();
    } catch (IOException e) {
      throw ProblemException.from(e);
    } finally {
      running.remove(state.id(), mine);
      mine.ended().countDown();
    }
  }

  /**
   * Waits briefly for a PATCH that is still saving what arrived. An offset reported before that
   * would be stale by the time the client used it.
   */
  public void awaitRest(String id) {
    Running patch = running.get(id);
    long deadline = System.nanoTime() + SETTLE.toNanos();
    while (patch != null && !patch.append().isAtRest() && System.nanoTime() < deadline) {
      if (hasEnded(patch, Duration.ofMillis(50))) {
        return;
      }
    }
  }

  public void stop(String id) {
    Running patch = running.get(id);
    if (patch != null) {
      patch.append().supersede();
      hasEnded(patch, GIVE_WAY);
    }
  }

  private static boolean hasEnded(Running patch, Duration wait) {
    try {
      return patch.ended().await(wait.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return true;
    }
  }
}
