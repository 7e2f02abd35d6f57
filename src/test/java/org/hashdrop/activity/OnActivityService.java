package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import com.google.common.collect.Lists;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import tools.jackson.databind.JsonNode;

/** Base for tests that share a service with the trail, three inboxes and two receivers. */
abstract class OnActivityService {
  static final StrictS3 store = StrictS3.start();
  static final Hook hook = Assertions.assertDoesNotThrow(Hook::new);
  static final Hook alerts = Assertions.assertDoesNotThrow(Hook::new);
  static final Settings settings = Settings.on(store);
  static final Path boltFolder = settings.dataDir().resolve("bolt");
  static final TestService service =
      TestService.start(
          settings
              .with("upload.activity.keep", "30d")
              .with("upload.auth.admin-tokens", "root")
              .with("upload.auth.write-tokens", "writer")
              .with("upload.auth.public-content", true)
              .with("upload.auth.signing-keys", Grants.KEY)
              .with("upload.events.uri", hook.url())
              .with("upload.events.fields", "order")
              .with("upload.events.receivers.alerts.uri", alerts.url())
              .with(
                  "upload.events.receivers.alerts.types",
                  "org.hashdrop.file.refused,.file.deleted,inbox.late")
              .with("upload.inboxes.acme.admin-tokens", "acme")
              .with("upload.inboxes.acme.max-size", "100B")
              .with("upload.inboxes.acme.expect", "0 6 29 2 *")
              .with("upload.inboxes.flood.write-tokens", "flood")
              .with("upload.inboxes.flood.max-size", "1B")
              .with("upload.inboxes.bolt.write-tokens", "bolt")
              .with("upload.inboxes.bolt.folder", boltFolder)
              .with("upload.inboxes.bolt.max-size", "100B")
              .with("upload.inboxes.bolt.drop.include", "*.csv")
              .with("upload.inboxes.bolt.drop.quiet", "100ms"));
  static final Http root = service.http().as("root");
  static final Http acme = service.http().as("acme");
  static final Http bolt = service.http().as("bolt");

  /** The trail is never emptied, so each test looks only at what follows its own start. */
  Instant began;

  @BeforeEach
  void begin() {
    hook.reset();
    alerts.reset();
    eventually(() -> assertThat(store.keys("outbox")).isEmpty());
    root.get("/activity?limit=1").is(200);
    hook.reset();
    alerts.reset();
    began = Instant.now();
  }

  @AfterEach
  void endFaults() {
    store.clearFaults();
    store.clearHooks();
  }

  /** Oldest first. */
  List<JsonNode> entries(Http caller, String filters) {
    return Lists.reverse(caller.get("/activity?since=" + began + "&" + filters).is(200).lines());
  }

  JsonNode only(String filters) {
    eventually(() -> assertThat(entries(root, filters)).hasSize(1));
    return entries(root, filters).get(0);
  }

  /** The fields' values with spaces between, and a dash for each that is absent. */
  static String show(JsonNode row, String fields) {
    return Stream.of(fields.split(" ", -1))
        .map(field -> row.path(field).asString("-"))
        .collect(Collectors.joining(" "));
  }

  static String fingerprint(String token) {
    return Bytes.sha256(Bytes.utf8(token)).substring(0, 8);
  }

  static Answer post(Http caller, String path, String json) {
    return caller.send(
        "POST", path, Bytes.utf8(json.replace('\'', '"')), "Content-Type", "application/json");
  }
}
