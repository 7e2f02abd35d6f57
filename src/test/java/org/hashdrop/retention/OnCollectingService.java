package org.hashdrop.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;

/** Base for tests that share a node that collects, and one with no such setting, on one bucket. */
abstract class OnCollectingService {
  static final StrictS3 store = StrictS3.start();
  static final Hook hook = Assertions.assertDoesNotThrow(Hook::new);
  static final TestService unset = TestService.start(settings());
  static final TestService service =
      TestService.start(
          settings()
              .with("upload.collect", true)
              .with("upload.inboxes.brief.keep", "1s")
              .with("upload.inboxes.month.keep", "30 days")
              .with("upload.events.receivers.erp.uri", hook.url())
              .with("upload.events.receivers.erp.inboxes", "told")
              .with("upload.events.receivers.erp.types", "*"));
  static final Http root = service.http().as("root");

  private static final AtomicLong seeds = new AtomicLong();

  static Settings settings() {
    return Settings.on(store)
        .with("upload.activity.keep", "1d")
        .with("upload.auth.admin-tokens", "root")
        .with("upload.inboxes.acme.admin-tokens", "acme")
        .with("upload.inboxes.brief.admin-tokens", "brief")
        .with("upload.inboxes.month.admin-tokens", "month")
        .with("upload.inboxes.told.admin-tokens", "told")
        .with("hashdrop.holds.lease-millis", 2000)
        .with("hashdrop.holds.margin-millis", 100);
  }

  @AfterEach
  void endFaults() {
    store.clearFaults();
    store.clearHooks();
    hook.reset();
    service.awaitRest();
    assertThat(store.violations()).isEmpty();
  }

  static byte[] fresh(int size) {
    return Bytes.of(size, seeds.incrementAndGet());
  }

  /** The content and all that lies under its holds. */
  static List<String> tracesOf(String key) {
    return Stream.concat(store.keys(key).stream(), store.keys("holds/" + key).stream()).toList();
  }

  static void awaitEnd(Answer receipt) {
    Instant end = Instant.parse(receipt.get("expires"));
    // The store's Date has whole seconds, so its time is known up to a second late.
    soon().until(() -> Instant.now().isAfter(end.plusMillis(1050)));
  }

  /** Lets the sweep take every upload so far for finished or crashed. */
  static void sweepAfterADay() {
    store.age(Duration.ofHours(25));
    store.remove("retention/checked");
    service.sweep();
  }
}
