package org.hashdrop.resumable.tus;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.Executor;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.resumable.TusBody;
import org.hashdrop.store.PartPipeline;
import org.hashdrop.store.StreamWriter;
import org.jspecify.annotations.Nullable;

/**
 * One PATCH request. It fills S3 parts with the bytes left over from earlier requests and then with
 * the body, and saves the remainder in a checkpoint.
 */
final class TusAppend {
  /** Each small PATCH adds a checkpoint. Beyond this many, they are merged into one. */
  private static final int MOST_MARKS = 32;

  private static final Duration FENCE_INTERVAL = Duration.ofSeconds(1);
  private static final Duration AT_REST = Duration.ofMillis(700);

  private final TusStore store;
  private final RunningDigests digests;
  private final StreamWriter writer;
  private final TusState state;
  private final TusBody body;
  private final TusInput input;
  private final TusProgress progress;
  private final long partSize;
  private final long limit;

  private volatile boolean superseded;
  private RunningDigests.@Nullable Run run;
  private boolean announced;
  private long lastFence = System.nanoTime();
  private long position;
  private long partsCheck;

  /** {@code limit} is the upload's length, or the most that it can hold while that is deferred. */
  TusAppend(
      TusStore store,
      RunningDigests digests,
      StreamWriter writer,
      Executor threads,
      TusState state,
      TusBody body,
      long limit) {
    this.store = store;
    this.digests = digests;
    this.writer = writer;
    this.state = state;
    this.body = body;
    this.limit = limit;
    this.input = new TusInput(body);
    this.progress = new TusProgress(store, state, threads);
    this.partSize = state.info().partSize();
    this.partsCheck = state.furthest().partsCheck();
  }

  /** Returns the offset that is now safe in the bucket. */
  long run() throws IOException {
    long offset = state.offset();
    long partStart = offset - offset % partSize;
    long end = offset + body.size();
    boolean smallStep =
        body.size() != Sizes.UNKNOWN
            && end < partStart + partSize
            && end != state.length()
            && state.marks().size() < MOST_MARKS;
    position = smallStep ? offset : partStart;
    try (PartPipeline pipeline =
        writer.pipeline(state.workspace(), (int) (partStart / partSize) + 1, progress::stored)) {
      PartBuffer rest = smallStep ? readSmallStep(pipeline) : sendParts(pipeline);
      input.requireEnd(limit);
      input.requireTrusted();
      pipeline.drain();
      store.saveDeferredLength(state, body);
      save(rest);
      input.throwIfBroken();
      return progress.saved();
    } finally {
      progress.close();
    }
  }

  private PartBuffer readSmallStep(PartPipeline pipeline) throws IOException {
    PartBuffer buffer = pipeline.nextBuffer(body.size());
    buffer.fill(input);
    return buffer;
  }

  /**
   * Sends full S3 parts. Returns the remaining bytes that do not fill a part, or null if the last
   * part has been sent.
   */
  private @Nullable PartBuffer sendParts(PartPipeline pipeline) throws IOException {
    run = digests.resume(state, position);
    while (position < limit) {
      PartBuffer buffer = pipeline.nextBuffer(Math.min(partSize, limit - position));
      if (run != null) {
        run.expect(buffer);
      }
      if (position < state.offset()) {
        try (InputStream tail = store.tail(state, position)) {
          buffer.fill(tail);
        } catch (ProblemException e) {
          if (CheckedStream.isCauseOf(e)) {
            store.requireIntactTail(state, position);
          }
          throw e;
        }
      }
      buffer.fill(input);
      boolean isPart = buffer.size() == partSize || position + buffer.size() == state.length();
      if (!isPart) {
        return buffer;
      }
      send(pipeline, buffer);
    }
    return null;
  }

  private void send(PartPipeline pipeline, PartBuffer part) {
    // Page out first, because computing the checksums below seals the buffer.
    part.pageOutIfHuge();
    long end = position + part.size();
    fence(end, System.nanoTime() - lastFence > FENCE_INTERVAL.toNanos());
    if (!announced) {
      digests.announce(state, run);

      announced = true;
    }
    if (run != null) {
      run.add(part);
    }
    partsCheck = PartsCheck.extend(partsCheck, part);
    // Save no intermediate checkpoint for a body with a checksum, which is verified only at its
    // end, or for the last part.
    if (body.checksum() == null && end != state.length()) {
      progress.expect(pipeline.nextNumber(), TusMark.inParts(end, partsCheck));
    }
    pipeline.send(store.multipart(state));
    position = end;
  }

  /** Keeps a stalled request from overwriting bytes that were acknowledged to a later request. */
  private void fence(long end, boolean askBucket) {
    if (superseded) {
      throw Problem.OFFSET_CONFLICT.because("A newer PATCH has taken over this upload.");
    }
    if (askBucket) {
      progress.requireNotOvertaken(end);
      lastFence = System.nanoTime();
    }
  }

  private void save(@Nullable PartBuffer rest) {
    if (rest != null) {
      rest.pageOutIfHuge();
    }
    boolean hasRest = rest != null && rest.size() > 0;
    TusMark mark =
        rest != null && hasRest
            ? TusMark.holding(position, rest, partsCheck)
            : TusMark.inParts(position, partsCheck);
    if (mark.end() > progress.saved() || mark.end() == state.length()) {
      // Discard an interrupted request's remaining bytes if the client has resumed and made
      // progress.
      fence(input.isBroken() ? 0 : mark.end(), input.isBroken());
      progress.save(mark, hasRest ? rest : null);
    }
    if (run != null) {
      digests.keep(state, run);
    }
  }

  /** Aborts this request in favour of a newer one. Any thread may call it. */
  void supersede() {
    superseded = true;
    progress.close();
    body.cutOff().run();
  }

  /** True if the client is idle and the offset in the bucket is not about to change. */
  boolean isAtRest() {
    return input.silence().compareTo(AT_REST) > 0
        && !input.isBroken()
        && !progress.isCheckpointDue();
  }
}
