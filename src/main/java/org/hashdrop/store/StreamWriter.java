package org.hashdrop.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.memory.PartBuffer;
import org.springframework.stereotype.Component;

/** Writes a stream of any length as a multipart upload, using buffers from the memory budget. */
@Component
public final class StreamWriter {
  /**
   * An exchange property whose {@link BooleanSupplier} can cancel the upload before it completes.
   */
  public static final String STILL_WANTED = "CamelHashdropStillWanted";

  /** Most bodies of undeclared length are small, and small buffers are served first. */
  private static final long FIRST_GUESS = 256 * Sizes.KIB;

  private final Bucket bucket;
  private final WriteChecks checks;
  private final Multiparts multiparts;
  private final SizeLimits limits;
  private final BufferBudget budget;
  private final StoreThreads threads;
  private final int parallelParts;

  StreamWriter(
      Bucket bucket,
      Connection connection,
      Multiparts multiparts,
      SizeLimits limits,
      BufferBudget budget,
      StoreThreads threads,
      StoreSettings settings) {
    this.bucket = bucket;
    this.checks = connection.writeChecks();
    this.multiparts = multiparts;
    this.limits = limits;
    this.budget = budget;
    this.threads = threads;
    this.parallelParts = settings.parallelParts();
  }

  /**
   * Creates a pipeline that numbers its S3 parts from {@code firstNumber}. {@code onProgress}
   * receives the number up to which all parts are stored, and must not block. The buffers page out
   * to {@code workspace}.
   */
  public PartPipeline pipeline(Workspace workspace, int firstNumber, IntConsumer onProgress) {
    PartPipeline.Buffers buffers =
        (size, previous) -> {
          PartBuffer buffer = budget.open(size, new BucketSwap(bucket, workspace), previous);
          checks.prepare(buffer);
          return buffer;
        };
    return new PartPipeline(budget, buffers, threads, parallelParts, firstNumber, onProgress);
  }

  /** A buffer for bytes that must wait, which pages out to {@code workspace}. */
  @Internal
  public PartBuffer pageableBuffer(Workspace workspace, long size) {
    return budget.open(size, new BucketSwap(bucket, workspace), null);
  }

  /** A pipeline with a workspace of its own. */
  public PartPipeline pipeline(int firstNumber, IntConsumer onProgress) {
    return pipeline(Workspace.forStaging(), firstNumber, onProgress);
  }

  /**
   * Reads {@code source} to its end. The object appears under {@code key} only if that succeeded
   * and there was more than one part; a single part is handed back unsent.
   *
   * @param sizeHint how long the stream is at most, or {@link Sizes#UNKNOWN}
   * @param stillWanted called just before completion; if it returns false, the upload is aborted
   *     and any object under {@code key} stays unchanged
   */
  Received write(
      InputStream source, String key, ObjectLabel label, long sizeHint, BooleanSupplier stillWanted)
      throws IOException {
    PartPlan plan = limits.plan(sizeHint);
    PushbackInputStream bytes = new PushbackInputStream(source);
    Multipart upload = null;
    Workspace workspace = Workspace.owning(key).orElseGet(Workspace::forStaging);
    try (PartPipeline pipeline = pipeline(workspace, 1, stored -> {})) {
      if (fitsFirstPart(bytes, pipeline, plan.first(), sizeHint)) {
        PartBuffer whole = pipeline.detach();
        whole.trim();
        return new Received.Held(whole);
      }
      upload = multiparts.begin(key, label);
      pipeline.send(upload);
      while (hasMore(bytes)) {
        if (pipeline.nextNumber() > plan.maxParts()) {
          throw SizeLimits.outgrown(plan);
        }
        pipeline.nextBuffer(plan.sizeOf(pipeline.nextNumber())).fill(bytes);
        pipeline.send(upload);
      }
      List<Multipart.Part> parts = pipeline.drain();
      pipeline.close();
      if (stillWanted.getAsBoolean()) {
        upload.complete(parts);
      } else {
        upload.abort();
      }
      return new Received.Written(key);
    } catch (IOException | RuntimeException e) {
      if (upload != null) {
        upload.abortAfter(e);
      }
      throw e;
    }
  }

  /** Writes all of {@code source} as one object. If it fails before its end, nothing is written. */
  @Internal
  public void writeWhole(InputStream source, String key, ObjectLabel label, long size)
      throws IOException {
    if (write(source, key, label, size, () -> true) instanceof Received.Held held) {
      try (PartBuffer buffer = held.buffer()) {
        bucket.put(key, buffer, label);
      }
    }
  }

  private static boolean fitsFirstPart(
      PushbackInputStream bytes, PartPipeline pipeline, long partSize, long sizeHint)
      throws IOException {
    PartBuffer buffer =
        pipeline.nextBuffer(Math.min(partSize, sizeHint == Sizes.UNKNOWN ? FIRST_GUESS : sizeHint));
    buffer.fill(bytes);
    while (buffer.isFull() && hasMore(bytes)) {
      if (buffer.capacity() == partSize) {
        return false;
      }
      buffer.growTo(partSize);
      buffer.fill(bytes);
    }
    return true;
  }

  private static boolean hasMore(PushbackInputStream bytes) throws IOException {
    int next = bytes.read();
    if (next >= 0) {
      bytes.unread(next);
    }
    return next >= 0;
  }
}
