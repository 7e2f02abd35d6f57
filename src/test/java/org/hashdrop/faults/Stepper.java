package org.hashdrop.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hashdrop.testing.Background.soon;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.s3.Call;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;

/**
 * Stops uploads at chosen steps. A step is a write to the bucket, since only a write changes what a
 * crash leaves behind; the write takes effect, and its answer is held back.
 */
final class Stepper {
  private static final List<Op> WRITES =
      List.of(
          Op.PUT_OBJECT,
          Op.COPY_OBJECT,
          Op.CREATE_UPLOAD,
          Op.UPLOAD_PART,
          Op.UPLOAD_PART_COPY,
          Op.COMPLETE_UPLOAD,
          Op.ABORT_UPLOAD,
          Op.DELETE_OBJECT);

  private final StrictS3 store;
  private final AtomicInteger writes = new AtomicInteger();
  private final AtomicInteger stoppedTrailWrites = new AtomicInteger();
  private final List<Gate> gates = new ArrayList<>();
  private volatile Gate current = new Gate(0, call -> false);

  Stepper(StrictS3 store) {
    this.store = store;
    WRITES.forEach(op -> store.after(op, this::onWrite));
  }

  private void onWrite(Call call) {
    boolean delivery = call.op() == Op.DELETE_OBJECT && call.key().startsWith("outbox/");
    // The entries of downloads and deliveries come later, and belong to no upload.
    boolean otherActivity = call.key().startsWith("activity/") && !holdsStoredEntry(call.key());
    if (!delivery && !otherActivity) {
      current.accept(call);
    }
  }

  private boolean holdsStoredEntry(String key) {
    return store.keys(key).contains(key)
        && new String(store.bytes(key), UTF_8).contains("\"action\":\"stored\"");
  }

  /** Returns false if the upload has fewer steps, and so ran to its end. */
  boolean runTo(int step, Journey journey, Http http) {
    writes.set(0);
    Gate gate = new Gate(1, call -> isStop(call, step));
    gates.add(gate);
    current = gate;
    CompletableFuture<?> client =
        Background.start(
            () -> {
              journey.advance(http);
              return null;
            });
    soon()
        .alias(journey + " reaches step " + step)
        .until(() -> gate.isFull() || journey.hasEnded() || client.isCompletedExceptionally());
    if (!gate.isFull()) {
      client.join();
    }
    awaitQuiet();
    return gate.isFull();
  }

  private boolean isStop(Call call, int step) {
    boolean stop = writes.incrementAndGet() == step;
    if (stop && call.key().startsWith("activity/entries/")) {
      stoppedTrailWrites.incrementAndGet();
    }
    return stop;
  }

  int stoppedTrailWrites() {
    return stoppedTrailWrites.get();
  }

  /** Parallel writes of a stopped upload would otherwise count as steps of the next. */
  private void awaitQuiet() {
    AtomicInteger seen = new AtomicInteger(-1);
    soon()
        .pollInterval(Duration.ofMillis(100))
        .until(() -> seen.getAndSet(writes.get()) == writes.get());
  }

  int countSteps(Journey journey, Http http) {
    runTo(Integer.MAX_VALUE, journey, http);
    return writes.get();
  }

  void releaseAll() {
    current = new Gate(0, call -> false);
    gates.forEach(Gate::close);
    gates.clear();
    stoppedTrailWrites.set(0);
  }
}
