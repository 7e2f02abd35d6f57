package org.hashdrop.resumable.tus;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.PartBuffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Writes the checkpoints of one PATCH. It saves them periodically while S3 parts are stored, so
 * that a node that crashes loses only the most recent bytes of a long request.
 */
final class TusProgress {
  private static final long CHECKPOINT_DELAY_MILLIS = 500;

  private final TusStore store;
  private final TusState state;
  private final Executor later;

  /** For each S3 part sent, the checkpoint to save once it and all earlier parts are stored. */
  private final Map<Integer, TusMark> ahead = new ConcurrentHashMap<>();

  private final AtomicInteger storedUpTo = new AtomicInteger();
  private final AtomicBoolean checkpointDue = new AtomicBoolean();

  @GuardedBy("this")
  private final List<TusMark> replaceable;

  @GuardedBy("this")
  private long saved;

  @GuardedBy("this")
  private boolean closed;

  TusProgress(TusStore store, TusState state, Executor threads) {
    this.store = store;
    this.state = state;
    this.later =
        CompletableFuture.delayedExecutor(CHECKPOINT_DELAY_MILLIS, TimeUnit.MILLISECONDS, threads);
    this.replaceable = new ArrayList<>(state.marks());
    this.saved = state.offset();
  }

  void expect(int partNumber, TusMark mark) {
    ahead.put(partNumber, mark);
  }

  /** Called by the threads that send S3 parts. */
  void stored(int partNumber) {
    storedUpTo.set(partNumber);
    if (checkpointDue.compareAndSet(false, true)) {
      later.execute(this::checkpoint);
    }
  }

  private synchronized void checkpoint() {
    int partNumber = storedUpTo.get();
    TusMark mark = ahead.get(partNumber);
    try {
      if (!closed && mark != null && mark.end() > saved) {
        save(mark, null);
        ahead.keySet().removeIf(number -> number <= partNumber);
      }
    } catch (ProblemException e) {
      LoggerFactory.getLogger(TusProgress.class).debug("a checkpoint was skipped", e);
    } finally {
      checkpointDue.set(false);
    }
    if (!closed && storedUpTo.get() > partNumber) {
      stored(storedUpTo.get());
    }
  }

  boolean isCheckpointDue() {
    return checkpointDue.get();
  }

  /**
   * Stores {@code mark} with its bytes, and then deletes the checkpoints that it makes obsolete.
   */
  synchronized void save(TusMark mark, @Nullable PartBuffer bytes) {
    if (bytes == null) {
      store.note(state, mark.name());
    } else {
      store.saveMark(state, mark, bytes);
    }
    saved = mark.end();
    if (mark.size() == 0 || mark.start() % state.info().partSize() == 0) {
      store.forget(
          state, replaceable.stream().filter(old -> old.end() < mark.end()).map(TusMark::name));
      replaceable.removeIf(old -> old.end() < mark.end());
    }
    replaceable.add(mark);
  }

  /**
   * Fails if another request has acknowledged bytes up to {@code offset}, because those bytes must
   * not be overwritten.
   */
  synchronized void requireNotOvertaken(long offset) {
    long current = store.reload(state).offset();
    if (current > saved && current >= offset) {
      throw Problem.OFFSET_CONFLICT.because(
          "Another request has advanced this upload to offset "
              + current
              + ". Get the offset with HEAD, and resume from there.");
    }
  }

  synchronized long saved() {
    return saved;
  }

  /** Ends the checkpoints. When this returns, none is being written. */
  synchronized void close() {
    closed = true;
  }
}
