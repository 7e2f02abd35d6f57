package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hashdrop.content.ProblemException;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.retention.HoldSweep;
import org.hashdrop.store.Bucket;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;

/**
 * Two nodes that both collect, each behind a {@link Relay} to one store. Their events are refused.
 */
final class CollectingNodes implements AutoCloseable {
  private static final Duration KEEP = Duration.ofSeconds(4);

  /** An end is rounded up to a second, and the store's clock is read in whole seconds. */
  static final Duration UNTIL_DUE = KEEP.plusMillis(2100);

  record Node(String label, Relay relay, TestService service) {
    Http http() {
      return service.http().as("admin");
    }

    /** Returns a status, as a request would. */
    int sweep() {
      try {
        service.bean(HoldSweep.class).run();
        return 204;
      } catch (ProblemException killed) {
        return killed.problem().status();
      }
    }

    /** What nothing needs is gone after one sweep, with its holds, whatever the kills have left. */
    void requireNothingLeft(List<Needs> contents) throws InterruptedException {
      for (Needs needs : contents) {
        needs.check(http());
        needs.names().forEach(name -> assertThat(needs.delete(http(), name)).isIn(204, 404));
        needs.giveUpEvents(http());
      }
      Thread.sleep(UNTIL_DUE.toMillis());

      assertThat(service.bean(HoldSweep.class).run()).isTrue();

      Bucket bucket = service.bean(Bucket.class);
      for (Needs needs : contents) {
        assertThat(Stream.concat(bucket.list(needs.key), bucket.list("holds/" + needs.key)))
            .isEmpty();
      }
    }
  }

  final List<Node> nodes = new ArrayList<>();
  private final Hook hook = new Hook();

  CollectingNodes(URI store, Supplier<Settings> settings) throws IOException {
    hook.answer(body -> 400);
    for (String label : List.of("A", "B")) {
      Relay relay = new Relay(store);
      nodes.add(new Node(label, relay, start(settings.get(), relay, hook)));
    }
  }

  private static TestService start(Settings settings, Relay relay, Hook hook) {
    return TestService.start(
        settings
            .with("upload.bucket.endpoint", relay.endpoint())
            .with("upload.auth.admin-tokens", "admin")
            .with("upload.keep", KEEP.toSeconds() + "s")
            .with("upload.inboxes.kept.keep", "forever")
            .with("upload.inboxes.told.keep", "forever")
            .with("upload.inboxes.told.write-tokens", "told")
            .with("upload.events.receivers.erp.uri", hook.url())
            .with("upload.events.receivers.erp.inboxes", "told")
            .with("upload.sweep.age", "2s")
            .with("hashdrop.holds.lease-millis", 2000)
            .with("hashdrop.holds.margin-millis", 200)
            .with("logging.level.org.hashdrop", "ERROR"));
  }

  @Override
  public void close() throws IOException {
    for (Node node : nodes) {
      node.relay().revive();
      node.relay().letGo();
      // Other tests share a real bucket.
      node.service().bean(Bucket.class).delete(HoldsInForce.RECORD);
      node.service().close();
      node.relay().close();
    }
    hook.close();
    LoggingSystem.get(getClass().getClassLoader()).setLogLevel("org.hashdrop", LogLevel.INFO);
  }
}
