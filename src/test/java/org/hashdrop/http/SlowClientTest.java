package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Programs;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SlowClientTest {
  @Test
  void aStalledOrTricklingClientLosesItsPlaceOnlyToSomeoneWhoWaits() throws Exception {
    try (StrictS3 store = StrictS3.start();
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.http.max-transfers", 1)
                    .with("upload.memory-wait", "60s"))) {
      for (boolean trickles : List.of(false, true)) {
        byte[] content = Bytes.fresh(100);
        try (Wire slow = service.wire()) {
          slow.request("PUT", "/uploads", "Content-Length: 100000", "Expect: 100-continue")
              .answer()
              .is(100);

          CompletableFuture<Answer> waiting =
              Background.start(() -> service.http().put("/uploads", content));
          while (trickles && slow.input().available() == 0) {
            slow.write(new byte[10]);
            Thread.sleep(200);
          }

          assertThat(store.bytes(waiting.join().is(200).get("key"))).isEqualTo(content);
          slow.answer().problem(503, "busy");
        }
      }
    }
  }

  @Test
  @Tag("restarts")
  void aPauseOfTheServiceIsNotBlamedOnItsClient() throws Exception {
    try (StrictS3 store = StrictS3.start();
        ServiceProcess service =
            ServiceProcess.run(
                Settings.on(store)
                    .with("upload.http.max-transfers", 1)
                    .with("upload.memory-wait", "60s"))) {
      Http http = service.http();
      http.put("/uploads", Bytes.fresh(100)).is(200);
      http.get("/actuator/prometheus").is(200);
      byte[] content = Bytes.fresh(1_000_000);
      try (Wire sender = new Wire(http.port())) {
        sender
            .request("PUT", "/uploads", "Content-Length: 1000000", "Expect: 100-continue")
            .answer()
            .is(100);
        CompletableFuture<Answer> waiting =
            Background.start(() -> http.put("/uploads", Bytes.fresh(100)));
        eventually(
            () ->
                assertThat(http.get("/actuator/prometheus").text())
                    .contains("hashdrop_queue_length 1"));

        // As in a paused machine, nothing is sent meanwhile, and the next bytes take a moment.
        Programs.run("kill", "-STOP", String.valueOf(service.pid()));
        Thread.sleep(4_000);
        Programs.run("kill", "-CONT", String.valueOf(service.pid()));
        Thread.sleep(700);

        assertThat(store.bytes(sender.write(content).answer().is(200).get("key")))
            .isEqualTo(content);
        waiting.join().is(200);
      }
    }
  }
}
