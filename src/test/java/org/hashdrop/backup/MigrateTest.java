package org.hashdrop.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Bytes.PART;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.stream.Stream;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
@Tag("restarts")
class MigrateTest {
  private static Settings bucketBeside(Settings embedded, StrictS3 store) {
    return Settings.on(store)
        .with("upload.data-dir", embedded.dataDir())
        .with("upload.auth.admin-tokens", "root");
  }

  @Test
  void allThatTheEmbeddedStoreHasArrivesAndGoesOnUnderItsHolds(CapturedOutput log)
      throws IOException {
    byte[] large = Bytes.of(2 * PART + 1, 1);
    try (StrictS3 store = StrictS3.start();
        Hook hook = new Hook()) {
      hook.answer(body -> 400);
      Settings embedded =
          Settings.embedded().with("upload.events.uri", hook.url()).with("upload.keep", "30d");
      String versions;
      String nameless;
      try (TestService service = TestService.start(embedded)) {
        service.http().put("/files/ü/a.bin", new byte[0]).is(200);
        service.http().put("/files/ü/a.bin", large, "Content-Type", "video/mp4").is(200);
        service.http().put("/files/b.bin", large, "Content-Type", "image/png").is(200);
        nameless =
            service.http().put("/uploads", Bytes.utf8("x"), "Content-Type", "text/csv").get("url");
        versions = service.http().get("/files/ü/a.bin?versions").text();
      }
      hook.reset();
      Settings settings =
          bucketBeside(embedded, store)
              .with("upload.events.uri", hook.url())
              .with("upload.collect", true)
              .with("upload.activity.keep", "1d");
      store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100, key -> key.startsWith("names/b.bin"));
      assertThat(Command.run(settings, "migrate").status()).isEqualTo(1);
      store.clearFaults();

      assertThat(Command.run(settings, "migrate").lines(0)).isEmpty();

      int writes = store.calls(Op.UPLOAD_PART);
      assertThat(Command.run(settings, "migrate").lines(0)).isEmpty();
      assertThat(store.calls(Op.UPLOAD_PART)).isEqualTo(writes);
      try (TestService service = TestService.start(settings)) {
        Http root = service.http().as("root");
        assertThat(log.getAll()).contains("still holds an embedded store", "hashdrop migrate");
        assertThat(root.get("/files/ü/a.bin?versions").text()).isEqualTo(versions);
        assertThat(Arrays.mismatch(root.get("/files/ü/a.bin").body(), large)).isEqualTo(-1);
        assertThat(Stream.of("/files/ü/a.bin", "/files/b.bin", nameless))
            .map(url -> root.head(url).header("Content-Type"))
            .containsExactly("video/mp4", "image/png", "text/csv");
        assertThat(root.get("/activity?action=stored").lines()).hasSize(4);
        eventually(
            () ->
                assertThat(store.keys())
                    .noneMatch(key -> key.contains("/event-") || key.startsWith("outbox")));
        assertThat(hook.accepted()).hasSize(4);

        root.delete("/files/ü/a.bin").is(204);
        assertThat(store.keys(Bytes.sha256(large))).hasSize(1);
        root.delete("/files/b.bin").is(204);
        assertThat(store.keys(Bytes.sha256(large))).isEmpty();
      }
      assertThat(store.violations()).isEmpty();
    }
  }

  @Test
  void filesWithoutHoldsAreSafeInABucketThatCollectsAndDamageIsNotCopied() throws IOException {
    Settings embedded = Settings.embedded();
    String damaged;
    try (TestService service = TestService.start(embedded)) {
      service.http().put("/files/old.txt", Bytes.utf8("same")).is(200);
      damaged = service.http().put("/uploads/a.txt", Bytes.utf8("right")).get("key");
    }
    Files.writeString(embedded.dataDir().resolve("store").resolve(damaged), "wrong");
    try (StrictS3 store = StrictS3.start();
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.collect", true)
                    .with("upload.auth.admin-tokens", "root"))) {
      Http root = service.http().as("root");
      root.put("/files/new.txt", Bytes.utf8("same")).is(200);

      assertThat(Command.run(bucketBeside(embedded, store), "migrate").lines(1))
          .map(line -> line.get("finding").asString() + " " + line.get("key").asString())
          .containsExactly("damaged " + damaged);

      root.delete("/files/new.txt").is(204);
      assertThat(root.get("/files/old.txt").text()).isEqualTo("same");
      assertThat(store.keys(damaged)).isEmpty();
    }
  }

  @Test
  void itNeedsABucketAndAStoreToCopy() {
    assertThatThrownBy(() -> Command.run(Settings.embedded(), "migrate"))
        .hasMessageContaining("set UPLOAD_BUCKET_NAME");
    try (StrictS3 store = StrictS3.start()) {
      Settings settings = Settings.on(store);
      assertThatThrownBy(() -> Command.run(settings, "migrate"))
          .hasMessageContaining("set UPLOAD_DATA_DIR");
      assertThat(settings.dataDir()).isEmptyDirectory();
    }
  }
}
