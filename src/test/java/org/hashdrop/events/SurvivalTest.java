package org.hashdrop.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.Hashdrop;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.store.Workspace;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Events across processes that die or end, and across nodes. */
class SurvivalTest {
  @Test
  @Tag("stress")
  void eventsOutliveKill9AndTwoNodesShareThem() throws Exception {
    try (StrictS3 store = StrictS3.start();
        Hook hook = new Hook()) {
      Supplier<Settings> node = () -> Settings.on(store).with("upload.events.uri", hook.url());
      hook.answer(body -> Hook.HANG);
      List<String> keys = new ArrayList<>();
      try (ServiceProcess doomed = ServiceProcess.run(node.get())) {
        Http http = doomed.http();
        for (int i = 0; i < 20; i++) {
          keys.add(http.put("/uploads/a.txt", Bytes.fresh(9)).is(200).get("key"));
        }
        eventually(() -> assertThat(hook.requests()).isNotEmpty());
        doomed.kill();
      }
      String inFlight = hook.requests().get(0).body();
      hook.answer(body -> 200);

      try (TestService first = TestService.start(node.get().with("upload.events.takeover", "4s"))) {
        eventually(() -> assertThat(store.keys("outbox/")).isEmpty());
        assertThat(hook.accepted())
            .extracting(request -> request.event().get("subject").asString())
            .containsExactlyInAnyOrderElementsOf(keys);
        assertThat(hook.accepted()).extracting(Hook.Request::body).contains(inFlight);

        hook.reset();
        try (TestService second =
            TestService.start(node.get().with("upload.events.takeover", "4s"))) {
          Outbox deadNode =
              new Outbox(second.bean(org.hashdrop.store.Bucket.class), Outbox.DEFAULT);
          Stream.generate(Workspace::newId)
              .limit(300)
              .map(DeliveryScheduleTest::event)
              .forEach(deadNode::add);
          first.http().put("/uploads/a.txt", Bytes.fresh(9)).is(200);
          second.http().put("/uploads/a.txt", Bytes.fresh(9)).is(200);
          store.age(Duration.ofMinutes(1));
          eventually(() -> assertThat(store.keys("outbox/")).isEmpty());
          assertThat(hook.accepted().stream().map(Hook.Request::body).distinct()).hasSize(302);
          assertThat(hook.accepted()).hasSizeLessThan(450);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"200, 0", "503, 30"})
  void aBatchCommandDeliversBeforeItEndsOrLeavesItsEvents(int status, int left) throws Exception {
    try (StrictS3 store = StrictS3.start();
        Hook hook = new Hook()) {
      hook.answer(body -> status);
      Settings settings =
          Settings.on(store)
              .with("upload.events.uri", hook.url())
              .with("upload.events.concurrency", 1);
      try (var batch = Hashdrop.start(CommandLine.parse(settings.arguments("verify")))) {
        // Slow deletes leave most events waiting when the command ends.
        store.inject(Op.DELETE_OBJECT, org.hashdrop.testing.s3.Fault.DELAY, 30);
        store.delayBy(Duration.ofMillis(30));
        for (int i = 0; i < 30; i++) {
          batch.getBean(ProducerTemplate.class).sendBody("direct:ingest", "file " + i);
        }
      }
      assertThat(store.keys("outbox/")).hasSize(left);
      assertThat(hook.accepted()).hasSize(30 - left);
    }
  }
}
