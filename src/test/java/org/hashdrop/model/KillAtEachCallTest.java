package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.holds.Holds;
import org.hashdrop.model.CollectingNodes.Node;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Kills an upload, a deletion and an expiry before each of their calls to the store in turn. */
@Tag("stress")
class KillAtEachCallTest {
  private static final int MOST_STEPS = 17;

  private final Set<String> killedAt = new TreeSet<>();
  private List<Node> nodes;

  @Test
  void nothingNeededIsLostAndOneSweepRemovesTheRest() throws Exception {
    try (StrictS3 store = StrictS3.start();
        CollectingNodes started = new CollectingNodes(store.endpoint(), () -> Settings.on(store))) {
      nodes = started.nodes;
      killAtEachStep();
    }
    assertThat(killedAt)
        .contains(
            "PUT content",
            "PUT names",
            "PUT .ended",
            "DELETE names",
            "PUT mark-",
            "DELETE content",
            "DELETE mark-",
            "DELETE holds",
            "DELETE .ended");
  }

  /**
   * Each content has one operation, which is killed after one call more than the last of its kind.
   */
  private void killAtEachStep() throws Exception {
    Node node = nodes.get(0);
    Http other = nodes.get(1).http();
    Holds holds = nodes.get(1).service().bean(Holds.class);
    Supplier<List<Needs>> some =
        () ->
            Stream.generate(() -> new Needs(Bytes.of(50, System.nanoTime())))
                .limit(MOST_STEPS)
                .toList();
    List<Needs> uploaded = some.get();
    List<Needs> deleted = some.get();
    List<Needs> expired = some.get();
    // Their holds are put aside, so that each sweep finds one file due.
    List<HoldEntry> due = new ArrayList<>();
    for (Needs needs : expired) {
      needs.upload(other, "brief/" + needs.key, false, true);
      holds
          .of(ContentKey.parse(needs.key).orElseThrow())
          .map(Holds.Listed::entry)
          .limit(1)
          .forEach(due::add);
    }
    due.forEach(holds::remove);
    Thread.sleep(CollectingNodes.UNTIL_DUE.toMillis());
    for (int step = 0; step < MOST_STEPS; step++) {
      Needs upload = uploaded.get(step);
      killAfter(
          step,
          upload,
          () ->
              upload.upload(
                  node.service().http().as("told"), Needs.TOLD + upload.key, false, true));
      Needs delete = deleted.get(step);
      delete.upload(other, Needs.KEPT + delete.key, false, true);
      killAfter(step, delete, () -> delete.delete(node.http(), Needs.KEPT + delete.key));
      holds.add(due.get(step));
      killAfter(step, expired.get(step), node::sweep);
    }
    node.requireNothingLeft(Stream.of(uploaded, deleted, expired).flatMap(List::stream).toList());
  }

  private void killAfter(int calls, Needs needs, Callable<Integer> operation) throws Exception {
    Relay relay = nodes.get(0).relay();
    relay.hold(needs.key);
    CompletableFuture<Integer> status = Background.start(operation);
    Relay.Call next = relay.next(() -> !status.isDone());
    for (int passed = 0; next != null && passed < calls; passed++) {
      next.pass();
      next = relay.next(() -> !status.isDone());
    }
    if (next != null) {
      assertThat(calls).as("the calls of one operation").isLessThan(MOST_STEPS - 1);
      relay.putBack(next);
      relay.kill();
      killedAt.add(next.kind());
    }
    relay.letGo();
    status.get(2, TimeUnit.MINUTES);
    relay.revive();
    needs.check(nodes.get(1).http());
  }
}
