package org.hashdrop.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.hashdrop.faults.Journey.Way;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The store goes away, or the service is told to. */
@Tag("stress")
class OutageTest {
  private static final String READINESS = "/actuator/health/readiness";

  @Test
  void aStoreThatIsDownOrHangsGives503UntilItIsBack(@TempDir Path dropDir) throws IOException {
    try (Campaign campaign = new Campaign(dropDir)) {
      StrictS3 store = campaign.store;
      store.goDown();
      try (TestService service =
          TestService.start(campaign.settings().with("upload.bucket.timeout", "500ms"))) {
        refusesThenRecovers(campaign, service.http(), store::comeBack);

        store.goDown();
        refusesThenRecovers(campaign, service.http(), store::comeBack);

        Stream.of(Op.values()).forEach(op -> store.inject(op, Fault.HANG, Integer.MAX_VALUE));
        refusesThenRecovers(campaign, service.http(), store::clearFaults);
      }
    }
  }

  private static void refusesThenRecovers(Campaign campaign, Http http, Runnable repair)
      throws IOException {
    List<CompletableFuture<Boolean>> refused = new ArrayList<>();
    for (Way way : Way.values()) {
      Journey journey = campaign.newJourney(way, way == Way.FORM ? Campaign.LARGE : Campaign.SMALL);
      refused.add(
          Background.start(
              () -> {
                journey.advance(http);
                return !journey.isAcknowledged();
              }));
    }
    for (String path : List.of(READINESS, "/uploads/" + "0".repeat(64), "/files/a", "/files")) {
      refused.add(Background.start(() -> http.get(path).status() == 503));
    }
    assertThat(refused.stream().map(CompletableFuture::join)).containsOnly(true);
    http.get("/actuator/health/liveness").is(200);
    campaign.checkBucket();

    repair.run();
    soon().until(() -> http.get(READINESS).status() == 200);
    campaign.recoverAndCheck(http);
  }

  @Test
  void sigtermLetsARunningUploadFinish() throws Exception {
    byte[] file = Bytes.fresh(2 * Bytes.PART);
    try (StrictS3 store = StrictS3.start();
        ServiceProcess service =
            ServiceProcess.run(Settings.on(store).with("upload.http.shutdown-grace", "2m"));
        Wire upload = new Wire(service.http().port())) {
      Http http = service.http();
      upload
          .request("PUT", "/files/late.bin", "Content-Length: " + file.length)
          .write(file, 0, Bytes.PART + 1);
      soon().until(() -> !store.openUploads().isEmpty());

      service.terminate();
      soon().until(() -> http.get("/files").status() == 503);
      http.get(READINESS).is(503);

      Answer receipt = upload.write(file, Bytes.PART + 1, file.length).answer().is(200);
      assertThat(service.awaitExit()).isEqualTo(143);
      assertThat(Arrays.mismatch(store.bytes(receipt.get("key")), file)).isEqualTo(-1);
      assertThat(store.keys("names/late.bin/")).hasSize(1);
      assertThat(store.keys("tmp/")).isEmpty();
    }
  }
}
