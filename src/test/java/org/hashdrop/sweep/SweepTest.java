package org.hashdrop.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hashdrop.testing.Background.soon;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Test;

class SweepTest {
  private static final String STAGED = "tmp/staged/" + "a".repeat(32) + "/data";

  private static Settings sweeping(StrictS3 store, String age) {
    return Settings.on(store).with("upload.sweep.age", age).with("upload.sweep.every", "200ms");
  }

  private static String beginTus(Http http) {
    String url =
        http.send("POST", "/tus", new byte[0], "Tus-Resumable", "1.0.0", "Upload-Length", "100")
            .is(201)
            .header("Location");
    append(http, url, 0);
    return url;
  }

  private static void append(Http http, String url, int offset) {
    http.send(
            "PATCH",
            url,
            new byte[1],
            "Tus-Resumable",
            "1.0.0",
            "Upload-Offset",
            "" + offset,
            "Content-Type",
            "application/offset+octet-stream")
        .is(204);
  }

  @Test
  void twoNodesRemoveWhatRestsAndNothingElse() {
    try (StrictS3 store = StrictS3.start();
        TestService one = TestService.start(sweeping(store, "1h"));
        TestService two = TestService.start(sweeping(store, "1h"))) {
      one.http().put("/files/kept", Bytes.fresh(9)).is(200);
      Stream.of("tmp/report.csv", "tmp/staged/theirs", "tmp/tus/x/info", "other/data")
          .forEach(key -> store.put(key, new byte[1]));
      Stream.of("backup.tar", "tmp/theirs").forEach(store::beginUpload);
      List<String> notWork = store.keys();
      store.put(STAGED, new byte[1]);
      Stream.of("tmp/staged/" + "b".repeat(32) + "/data", "c".repeat(64) + ".bin")
          .forEach(store::beginUpload);
      one.http()
          .post(
              "/upload",
              new Form()
                  .field("fileName", "a")
                  .field("chunkNumber", 0)
                  .field("totalChunks", 2)
                  .file("chunk", "a", new byte[1]))
          .is(200);
      String abandoned = beginTus(one.http());
      String moving = beginTus(one.http());
      store.age(Duration.ofMinutes(40));
      append(two.http(), moving, 1);
      store.age(Duration.ofMinutes(40));

      await()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(
              () -> {
                assertThat(store.keys())
                    .filteredOn(key -> !key.startsWith("tmp" + moving))
                    .isEqualTo(notWork);
                assertThat(store.openUploads())
                    .map(upload -> upload.key())
                    .containsExactlyInAnyOrder(
                        "backup.tar", "tmp/theirs", "tmp" + moving + "/data");
              });
      two.http().head(abandoned, "Tus-Resumable", "1.0.0").is(404);
      append(one.http(), moving, 2);
    }
  }

  @Test
  void goesOnAfterAnOutageAndFindsUploadsOnAStoreThatListsByWholeKey() {
    try (StrictS3 store = StrictS3.start(Rules.minio());
        TestService service = TestService.start(sweeping(store, "1h"))) {
      beginTus(service.http());
      store.inject(Op.LIST_OBJECTS, Fault.CUT_REQUEST, Integer.MAX_VALUE);
      store.age(Duration.ofHours(2));
      // Only the sweep lists here, and this is more than one sweep's tries.
      soon().until(() -> store.faultsInjected() > 4);
      assertThat(store.openUploads()).hasSize(1);
      store.clearFaults();

      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> store.keys().isEmpty() && store.openUploads().isEmpty());
    }
  }

  @Test
  void sparesAnUploadThatIsSlowerThanTheSweepAge() throws Exception {
    byte[] content = Bytes.fresh(Bytes.PART + 10);
    try (StrictS3 store = StrictS3.start();
        TestService service = TestService.start(sweeping(store, "3s"));
        Wire slow = service.wire()) {
      slow.request("PUT", "/uploads", "Content-Length: " + content.length)
          .write(content, 0, Bytes.PART + 5);
      await().until(() -> store.openUploads().size() == 1);
      store.put(STAGED, new byte[1]);

      await().atMost(Duration.ofSeconds(30)).until(() -> !store.keys().contains(STAGED));
      int sweeps = store.calls(Op.LIST_UPLOADS);
      await().until(() -> store.calls(Op.LIST_UPLOADS) > sweeps + 2);

      slow.write(content, Bytes.PART + 5, content.length).answer().is(200);
      assertThat(store.keys()).containsExactly(Bytes.sha256(content));
    }
  }
}
