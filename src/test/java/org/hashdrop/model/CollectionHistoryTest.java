package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;

import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;
import org.hashdrop.model.CollectingNodes.Node;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/**
 * Random histories of uploads, deletions and sweeps that collide on one content. Two nodes, each a
 * collector, take turns call by call; they are killed at any call, and their DELETEs land late. The
 * long form is {@code -Dmodel.operations=10000}.
 */
@Tag("stress")
class CollectionHistoryTest {
  private static final long SEED = Long.getLong("model.seed", 1);
  private static final int OPERATIONS = Integer.getInteger("model.operations", 200);
  private static final int ROUNDS_BETWEEN_CLEANINGS = 60;
  private static final Set<String> MUST_HAPPEN =
      Set.of("acknowledged", "kills", "late DELETEs", "DELETEs of content");

  private record Running(
      Node node, String what, boolean mayBeUnknown, CompletableFuture<Integer> status) {}

  private final Random random = new Random(SEED);
  private final List<String> history = new ArrayList<>();
  private final List<Relay.Call> lateDeletes = new ArrayList<>();
  private final Multiset<String> tally = TreeMultiset.create();
  private final Set<String> killedAt = new TreeSet<>();
  private List<Node> nodes;

  @Test
  void onTheStrictStore() throws Exception {
    try (StrictS3 store = StrictS3.start()) {
      run(store.endpoint(), () -> Settings.on(store), OPERATIONS);
    }
  }

  @Test
  @EnabledIfEnvironmentVariable(
      named = "HASHDROP_TEST_S3_ENDPOINT",
      matches = "http:.+",
      disabledReason = "HASHDROP_TEST_S3_ENDPOINT names no store on plain HTTP")
  void onARealStore() throws Exception {
    run(
        URI.create(System.getenv("HASHDROP_TEST_S3_ENDPOINT")),
        Settings::onTestBucket,
        OPERATIONS / 4);
  }

  private void run(URI store, Supplier<Settings> settings, int operations) throws Exception {
    try (CollectingNodes started = new CollectingNodes(store, settings)) {
      nodes = started.nodes;
      while (goesOn(operations)) {
        // A real bucket keeps what earlier runs have left.
        List<Needs> contents =
            IntStream.of(50, 50, 50, 3000, 3000, PART + 1)
                .mapToObj(size -> new Needs(Bytes.of(size, System.nanoTime())))
                .toList();
        for (int i = 0; i < ROUNDS_BETWEEN_CLEANINGS && goesOn(operations); i++) {
          explained(() -> round(contents));
        }
        explained(
            () -> {
              landLateDeletes();
              any(nodes).requireNothingLeft(contents);
            });
      }
    }
    System.out.printf("Seed %d: %s; killed before %s%n", SEED, tally, killedAt);
    assertThat(tally.elementSet()).containsAll(MUST_HAPPEN);
  }

  /**
   * Which call is next also depends on timing, so a short history may need some more operations.
   */
  private boolean goesOn(int operations) {
    return tally.count("operations") < operations * (tally.containsAll(MUST_HAPPEN) ? 1 : 6);
  }

  private void explained(ThrowingRunnable step) {
    history.clear();
    try {
      step.run();
    } catch (Throwable failure) {
      throw new AssertionError(
          "Seed %d, after %s: %s%n%s"
              .formatted(SEED, tally, failure.getMessage(), String.join("\n", history)),
          failure);
    }
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private void round(List<Needs> contents) throws Exception {
    Needs needs = any(contents);
    Node remover = any(nodes);
    Node writer = nodes.get(1 - nodes.indexOf(remover));
    leaveAboutOneName(needs, remover);
    nodes.forEach(node -> node.relay().hold(needs.key));
    List<String> names = needs.names();
    List<Running> running =
        new ArrayList<>(List.of(remove(needs, names, remover), upload(needs, writer)));
    if (random.nextInt(3) == 0) {
      running.add(random.nextBoolean() ? remove(needs, names, writer) : upload(needs, remover));
    }
    Set<Node> killed = takeTurns(running);
    nodes.forEach(node -> node.relay().letGo());
    for (Running each : running) {
      int status = each.status().get(2, TimeUnit.MINUTES);
      history.add(each.node().label() + ": " + each.what() + " -> " + status);
      tally.add("operations");
      tally.add("acknowledged", status == 200 ? 1 : 0);
      if (!killed.contains(each.node()) && !(each.mayBeUnknown() && status / 100 == 4)) {
        assertThat(status).as("the answer to %s", each.what()).isIn(200, 204);
      }
    }
    nodes.forEach(node -> node.relay().revive());
    if (random.nextInt(4) > 0) {
      landLateDeletes();
    }
    for (Needs each :
        history.stream().anyMatch(line -> line.startsWith("lands")) ? contents : List.of(needs)) {
      each.check(any(nodes).http());
    }
  }

  /** Content that many need would seldom be collected. */
  private void leaveAboutOneName(Needs needs, Node node) {
    for (String name : needs.names().stream().skip(random.nextInt(5) == 0 ? 2 : 1).toList()) {
      assertThat(needs.delete(node.http(), name)).isIn(204, 404);
      tally.add("operations");
    }
    if (random.nextBoolean()) {
      needs.giveUpEvents(any(nodes).http());
    }
  }

  private Running remove(Needs needs, List<String> names, Node node) {
    if (names.isEmpty() || random.nextInt(6) == 0) {
      return new Running(node, "sweep", true, Background.start(node::sweep));
    }
    String name = any(names);
    return new Running(
        node, "delete " + name, true, Background.start(() -> needs.delete(node.http(), name)));
  }

  private Running upload(Needs needs, Node node) {
    int kind = random.nextInt(30);
    boolean told = kind == 2 || kind == 3;
    String name =
        kind == 0
            ? null
            : (kind == 1 ? "brief/" : told ? Needs.TOLD : Needs.KEPT) + UUID.randomUUID() + ".bin";
    boolean withDigest = !told && random.nextBoolean();
    boolean withBody = !withDigest || random.nextBoolean();
    Http http = told ? node.service().http().as("told") : node.http();
    return new Running(
        node,
        "upload %s%s%s"
            .formatted(name, withDigest ? " with its digest" : "", withBody ? "" : " and no body"),
        !withBody,
        Background.start(() -> needs.upload(http, name, withDigest, withBody)));
  }

  /** Returns the nodes that it has killed. */
  private Set<Node> takeTurns(List<Running> running) throws Exception {
    Set<Node> killed = new HashSet<>();
    int first = random.nextInt(3) == 0 ? random.nextInt(2) : nodes.indexOf(running.get(0).node());
    for (int turn = first; turn < first + 4; turn++) {
      Node node = nodes.get(turn % 2);
      Relay.Call next = passSome(node, running);
      if (next == null) {
        continue;
      }
      if (next.deletesContent() && random.nextInt(4) == 0) {
        history.add(node.label() + " loses " + next.line);
        next.delay();
        lateDeletes.add(next);
        tally.add("late DELETEs");
      } else {
        node.relay().putBack(next);
      }
      if (random.nextInt(10) == 0) {
        history.add(node.label() + " is killed");
        node.relay().kill();
        killed.add(node);
        tally.add("kills");
        killedAt.add(next.kind());
      }
      if (random.nextInt(8) == 0) {
        landLateDeletes();
      }
    }
    return killed;
  }

  /** Returns the call before which it has stopped, or null if the node has none to make. */
  private Relay.Call passSome(Node node, List<Running> running) throws InterruptedException {
    boolean stopsBeforeDelete = random.nextBoolean();
    int calls = stopsBeforeDelete ? 30 : random.nextInt(14);
    int looksAtMarks = 0;
    for (int passed = 0; ; passed++) {
      Relay.Call call =
          node.relay()
              .next(
                  () ->
                      running.stream()
                          .anyMatch(each -> each.node().equals(node) && !each.status().isDone()));
      looksAtMarks += call != null && call.kind().equals("LIST mark-") ? 1 : 0;
      // A writer that keeps looking at the marks is waiting for the other node.
      if (call == null
          || passed == calls
          || looksAtMarks > 3
          || (stopsBeforeDelete && call.deletesContent())) {
        return call;
      }
      history.add(node.label() + " " + call.line);
      tally.add("DELETEs of content", call.deletesContent() ? 1 : 0);
      call.pass();
    }
  }

  private void landLateDeletes() throws IOException {
    for (Relay.Call late : lateDeletes) {
      int status = late.land();
      history.add("lands with " + status + ": " + late.line);
      tally.add(status == 403 ? "late DELETEs refused" : "late DELETEs carried out");
    }
    lateDeletes.clear();
  }
}
