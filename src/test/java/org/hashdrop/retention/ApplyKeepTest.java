package org.hashdrop.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.Receipt;
import org.hashdrop.events.Events;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("restarts")
class ApplyKeepTest {
  private static final String LONG_AGO =
      "names/%s/@"
          + HexFormat.of().toHexDigits(Long.MAX_VALUE - 1_600_000_000_000_000L)
          + "0123abcd-%d-%s";

  private static String seed(StrictS3 store, String text, String... names) {
    String key = Bytes.sha256(Bytes.utf8(text)) + ".txt";
    store.put(key, Bytes.utf8(text));
    Stream.of(names)
        .forEach(name -> store.put(LONG_AGO.formatted(name, text.length(), key), new byte[0]));
    return key;
  }

  private static List<String> endings(Command command) {
    return command.lines(0).stream()
        .map(line -> line.path("name").asString(line.get("key").asString()) + " " + line.get("due"))
        .toList();
  }

  @Test
  void olderFilesLoseNothingUntilItIsToldTo() throws IOException {
    try (StrictS3 store = StrictS3.start();
        Hook hook = new Hook()) {
      String foreign = seed(store, "from another tool");
      String old = seed(store, "old", "old.txt");
      String shared = seed(store, "shared", "shared.txt", "legal/shared.txt");
      String awaited = seed(store, "awaited", "awaited.txt");
      store.put("other/tool.txt", new byte[1]);
      String namedLater = seed(store, "nameless at first");
      store.age(Duration.ofDays(100));
      store.put(
          "names/brief/later.txt/@%s0123abcd-17-%s"
              .formatted(
                  HexFormat.of()
                      .toHexDigits(
                          Long.MAX_VALUE
                              - Instant.now().minus(Duration.ofDays(99)).toEpochMilli() * 1000),
                  namedLater),
          new byte[0]);
      String young = seed(store, "young and nameless");
      hook.answer(body -> 400);
      Settings settings =
          Settings.on(store)
              .with("upload.keep", "90d")
              .with("upload.inboxes.legal.keep", "forever")
              .with("upload.auth.admin-tokens", "root")
              .with("upload.events.uri", hook.url())
              .with("hashdrop.holds.poll-millis", 100);
      try (TestService before =
          TestService.start(Settings.on(store).with("upload.events.uri", hook.url()))) {
        before
            .bean(Events.class)
            .announce(
                "a".repeat(32),
                "http",
                new Receipt(
                    "/uploads/" + awaited,
                    awaited,
                    awaited.substring(0, 64),
                    7,
                    "text/plain",
                    null,
                    false,
                    "awaited.txt"));
      }
      try (TestService service = TestService.start(settings)) {
        Http root = service.http().as("root");
        service.sweep();
        List<String> untouched = store.keys();

        List<String> expected =
            List.of(
                "old.txt true",
                "shared.txt true",
                "awaited.txt true",
                foreign + " true",
                "brief/later.txt true",
                namedLater + " true",
                young + " false");
        assertThat(endings(Command.run(settings, "apply-keep")))
            .containsExactlyInAnyOrderElementsOf(expected);
        assertThat(store.keys()).isEqualTo(untouched).contains(foreign, old, shared, awaited);

        assertThat(endings(Command.run(settings, "apply-keep", "--yes")))
            .containsExactlyInAnyOrderElementsOf(expected);
        assertThat(store.keys())
            .contains(shared, awaited, young, "other/tool.txt")
            .doesNotContain(foreign, old);
        assertThat(root.get("/files").lines())
            .map(row -> row.get("name").asString())
            .containsExactly("legal/shared.txt");
        assertThat(endings(Command.run(settings, "apply-keep", "--yes"))).isEmpty();
        assertThat(Command.run(settings, "verify").lines(0)).isEmpty();

        root.delete("/files/legal/shared.txt").is(204);
        assertThat(store.keys()).noneMatch(key -> key.contains(shared));
      }
    }
  }

  @Test
  void aShorterKeepReachesStoredFilesOnlyThroughItAlsoOnTheEmbeddedStore() {
    Settings settings =
        Settings.embedded().with("upload.keep", "30d").with("upload.auth.admin-tokens", "root");
    String url;
    try (TestService service = TestService.start(settings)) {
      Http root = service.http().as("root");
      url = root.put("/files/a.txt", Bytes.utf8("a")).get("url");
      root.put("/uploads/a.txt", Bytes.utf8("a")).is(200);
    }
    Instant stored = Instant.now();
    soon().until(() -> Instant.now().isAfter(stored.plusSeconds(3)));

    assertThat(Command.run(settings.with("upload.keep", "1s"), "apply-keep", "--yes").lines(0))
        .hasSize(2);

    try (TestService service = TestService.start(settings)) {
      service.http().as("root").get(url).is(404);
      assertThat(service.http().as("root").get("/activity?action=expired").lines()).hasSize(2);
    }
    assertThat(settings.dataDir().resolve("store/holds")).doesNotExist();
  }

  @Test
  void verifyFindsAVersionWithoutItsHoldAndANamelessUploadWithoutItsContent() {
    try (StrictS3 store = StrictS3.start();
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.collect", true)
                    .with("upload.auth.admin-tokens", "root"))) {
      Http root = service.http().as("root");
      String held = root.put("/files/held.txt", Bytes.utf8("held")).get("key");
      store.put(LONG_AGO.formatted("by-an-old-node.txt", 4, held), new byte[0]);
      String lost = root.put("/uploads", Bytes.utf8("lost")).get("key");
      String deleted = root.put("/uploads", Bytes.utf8("deleted")).get("url");
      String meanwhile = root.put("/files/meanwhile.txt", Bytes.utf8("meanwhile")).get("key");
      store.age(Duration.ofDays(2));
      service.sweep();
      store.remove(lost);
      root.delete(deleted).is(204);
      store.before(
          Op.GET_OBJECT,
          call ->
              Optional.of(call.key())
                  .filter(meanwhile::equals)
                  .ifPresent(key -> root.delete("/files/meanwhile.txt")));

      assertThat(Command.run(Settings.on(store), "verify").lines(1))
          .map(line -> line.get("finding").asString() + " " + line.get("key").asString())
          .containsExactlyInAnyOrder("unheld " + held, "missing " + lost);
    }
  }
}
