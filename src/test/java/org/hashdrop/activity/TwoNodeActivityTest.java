package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import com.google.common.collect.Sets;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Poller;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The trail and the deadlines across nodes and restarts. These wait for real seconds. */
@Tag("stress")
class TwoNodeActivityTest {
  private final StrictS3 store = StrictS3.start();

  @AfterEach
  void stop() {
    store.close();
  }

  private Settings node() {
    return Settings.on(store)
        .with("upload.activity.keep", "1d")
        .with("upload.auth.admin-tokens", "root")
        .with("upload.inboxes.acme.write-tokens", "acme");
  }

  @ParameterizedTest
  @ValueSource(strings = {"activity/entries/", "activity/index/"})
  void aPollerDoesNotMissAnEntryThatLandsLate(String slowKeys) throws Exception {
    try (TestService slow = TestService.start(node());
        TestService quick = TestService.start(node())) {
      Http admin = quick.http().as("root");
      Poller poller = new Poller("&inbox=acme");
      CompletableFuture<String> late;
      try (Gate gate = new Gate(1, call -> call.key().startsWith(slowKeys))) {
        store.before(Op.PUT_OBJECT, gate);
        late =
            Background.start(
                () ->
                    slow.http()
                        .as("acme")
                        .put("/uploads/late.txt", Bytes.fresh(9))
                        .is(200)
                        .get("key"));
        gate.awaitFull();
        String overtaking =
            quick.http().as("acme").put("/uploads/quick.txt", Bytes.fresh(9)).is(200).get("key");
        eventually(() -> assertThat(poller.pollKeys(admin)).containsExactly(overtaking));
        assertThat(late).isNotDone();
      }
      eventually(() -> assertThat(poller.pollKeys(admin)).contains(late.join()));
      assertThat(admin.get("/activity").lines()).hasSize(2);
    }
  }

  @Test
  void aPollerMissesNoAcknowledgedFileUnderFaultsAndAKill() throws Exception {
    Queue<String> acknowledged = new ConcurrentLinkedQueue<>();
    AtomicBoolean sending = new AtomicBoolean(true);
    try (TestService survivor = TestService.start(node());
        ServiceProcess doomed = ServiceProcess.run(node())) {
      List<Http> nodes = List.of(survivor.http(), doomed.http());
      store.injectRandomly(
          1,
          0.05,
          EnumSet.of(
              Fault.ERROR_500,
              Fault.LOST_ANSWER,
              Fault.CUT_REQUEST,
              Fault.DELAY,
              Fault.FLIP_RESPONSE_BIT));
      List<CompletableFuture<Void>> senders =
          IntStream.range(0, 16)
              .mapToObj(
                  i ->
                      Background.<Void>start(
                          () -> {
                            try {
                              while (sending.get()) {
                                // No faster than a poller can follow.
                                Thread.sleep(200);
                                Answer answer =
                                    nodes
                                        .get(i % 2)
                                        .as("acme")
                                        .put("/uploads/" + i, Bytes.fresh(20));
                                if (answer.status() != 503) {
                                  acknowledged.add(answer.is(200).get("key"));
                                }
                              }
                            } catch (UncheckedIOException killed) {
                              assertThat(i % 2).isEqualTo(1);
                            }
                            return null;
                          }))
              .toList();
      Poller all = new Poller("");
      Poller ofInbox = new Poller("&inbox=acme");
      AtomicInteger turn = new AtomicInteger();
      eventually(
          () -> {
            Http either = nodes.get(turn.incrementAndGet() % 2).as("root");
            assertThat(Math.min(all.poll(either).size(), ofInbox.poll(either).size()))
                .isGreaterThan(200);
          });
      doomed.kill();
      sending.set(false);
      senders.forEach(CompletableFuture::join);

      Http admin = survivor.http().as("root");
      for (Poller poller : List.of(all, ofInbox)) {
        eventually(
            () ->
                assertThat(
                        Sets.difference(
                            Set.copyOf(acknowledged), Set.copyOf(poller.pollKeys(admin))))
                    .isEmpty());
      }
    }
  }

  @Test
  void aLateInboxIsReportedUnderOneIdStaysLateAfterARestartAndEndsWithItsNextFile()
      throws Exception {
    try (Hook hook = new Hook()) {
      Supplier<Settings> watching =
          () ->
              node()
                  .with("upload.inboxes.acme.expect", "*/3 * * * * *")
                  .with("upload.inboxes.yearly.expect", "0 6 29 2 *")
                  .with("upload.inboxes.yearly.expect-zone", "Europe/Berlin")
                  .with("upload.events.receivers.ops.uri", hook.url())
                  .with("upload.events.receivers.ops.types", "org.hashdrop.inbox.late");
      String gauge = "hashdrop_inbox_late{inbox=\"acme\"}";
      Supplier<Set<String>> ids =
          () ->
              hook.accepted().stream()
                  .map(request -> request.event().get("id").asString())
                  .collect(Collectors.toSet());
      try (TestService first = TestService.start(watching.get());
          TestService second = TestService.start(watching.get())) {
        for (TestService node : List.of(first, second)) {
          eventually(() -> assertThat(node.http().as("root").metric(gauge)).isEqualTo(1));
        }
        eventually(() -> assertThat(ids.get()).hasSize(1));
        assertThat(hook.accepted().get(0).event().at("/data/inbox").asString()).isEqualTo("acme");
      }
      int sent = hook.accepted().size();

      try (TestService restarted = TestService.start(watching.get())) {
        Http admin = restarted.http().as("root");
        eventually(() -> assertThat(admin.metric(gauge)).isEqualTo(1));
        assertThat(admin.get("/inboxes").lines())
            .map(row -> row.get("id").asString() + " " + row.get("late"))
            .containsExactly("acme true", "yearly false");
        assertThat(admin.get("/activity?action=late").lines())
            .isNotEmpty()
            .allMatch(entry -> ids.get().contains(entry.get("id").asString()));
        assertThat(hook.accepted()).hasSize(sent);

        // A consumer that deletes what it has fetched does not make its partner late.
        restarted.http().as("acme").put("/uploads/a.csv", Bytes.fresh(9)).is(200);
        admin.delete("/files/acme/a.csv").is(204);
        assertThat(admin.metric(gauge)).isZero();
        assertThat(admin.get("/inboxes?inbox=acme").get("late")).isEqualTo("false");
        eventually(() -> assertThat(ids.get()).hasSize(2));
        eventually(() -> assertThat(store.keys("expected/acme/")).hasSize(3));
      }
    }
  }

  @Test
  void aFileFromANodeThatKeepsNoWatchCountsToo() {
    store.put("expected/acme/since-0", new byte[0]);
    try (TestService unaware = TestService.start(node())) {
      unaware.http().as("acme").put("/uploads/a.csv", Bytes.fresh(9)).is(200);
    }
    try (TestService watching =
        TestService.start(
            node()
                .with("upload.inboxes.acme.expect", "@daily")
                .with("upload.inboxes.bolt.expect", "@daily"))) {
      store.put("expected/bolt/since-0", new byte[0]);
      assertThat(watching.http().as("root").get("/inboxes").lines())
          .map(row -> row.get("late").asBoolean())
          .containsExactly(false, true);
    }
  }

  @Test
  void anInboxThatIsStillLateIsNotReportedAgainUnderAChangedSchedule() {
    store.put("expected/acme/since-0", new byte[0]);
    store.put("expected/acme/late-" + Duration.ofHours(6).toMillis(), new byte[0]);
    try (TestService service =
        TestService.start(node().with("upload.inboxes.acme.expect", "0 5 * * *"))) {
      Http admin = service.http().as("root");
      assertThat(admin.get("/inboxes").get("late")).isEqualTo("true");
      assertThat(admin.get("/activity").lines()).isEmpty();
    }
  }
}
