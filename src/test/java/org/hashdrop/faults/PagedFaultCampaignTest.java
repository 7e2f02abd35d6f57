package org.hashdrop.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;
import static org.hashdrop.testing.Bytes.MIB;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hashdrop.faults.Journey.Way;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Faults and kills on pieces. Every file here has a part that is larger than the budget. {@code
 * -Dcampaign.faults} and {@code -Dcampaign.kills} make it longer.
 */
@Tag("stress")
class PagedFaultCampaignTest {
  private static final int FAULTS = Integer.getInteger("campaign.faults", 20);
  private static final int KILLS = Integer.getInteger("campaign.kills", 1);
  private static final int PAGED = 13 * MIB;
  private static final List<Op> ON_PIECES = List.of(Op.PUT_OBJECT, Op.GET_OBJECT, Op.DELETE_OBJECT);

  private Campaign campaign;
  private StrictS3 store;

  @BeforeEach
  void begin(@TempDir Path dropDir) throws IOException {
    campaign = new Campaign(dropDir);
    store = campaign.store;
  }

  @AfterEach
  void end() {
    campaign.close();
  }

  private Settings settings(String timeout) {
    return campaign
        .settings()
        .with("upload.memory", "6MB")
        .with("upload.bucket.max-parts", 2)
        .with("upload.bucket.timeout", timeout);
  }

  private static boolean isPiece(String key) {
    return key.contains("/piece-");
  }

  private List<Journey> oneOfEachWay() {
    return Stream.of(Way.values()).map(way -> campaign.drawJourney(way, PAGED)).toList();
  }

  @Test
  void oneFaultOnAPieceIsNotNoticedByItsClient() throws IOException {
    try (TestService service = TestService.start(settings("1s"))) {
      int turn = 0;
      for (Fault fault : EnumSet.complementOf(EnumSet.of(Fault.STORE_SHORT))) {
        List<Op> ops = ON_PIECES.stream().filter(fault::appliesTo).toList();
        int expected = store.faultsInjected() + ops.size();
        ops.forEach(op -> store.inject(op, fault, 1, PagedFaultCampaignTest::isPiece));
        Journey journey =
            campaign.newJourney(List.of(Way.values()).get(turn++ % Way.values().length), PAGED);

        journey.advance(service.http());

        soon()
            .atMost(Duration.ofSeconds(journey.way == Way.DROP ? 120 : 5))
            .alias(journey + " after " + fault)
            .until(journey::hasEnded);
        assertThat(store.faultsInjected()).as("%s has met %s", fault, ops).isEqualTo(expected);
        campaign.settle(service.http());
      }
    }
  }

  @Test
  void aDamagedPieceNeverReachesAContentKey() throws IOException {
    List<UnaryOperator<byte[]>> damages =
        List.of(
            bytes -> Bytes.withFlippedBit(bytes, bytes.length - 1),
            bytes -> Arrays.copyOf(bytes, bytes.length - 1),
            bytes -> null);
    try (TestService service = TestService.start(settings("10s"))) {
      int turn = 0;
      for (Way way : EnumSet.complementOf(EnumSet.of(Way.DROP))) {
        UnaryOperator<byte[]> damage = damages.get(turn++ % damages.size());
        store.after(Op.PUT_OBJECT, call -> damageIfPiece(call.key(), damage));
        Journey journey = campaign.newJourney(way, PAGED);

        journey.advance(service.http());

        assertThat(journey.isAcknowledged()).as("%s is acknowledged", journey).isFalse();
        assertThat(store.keys()).doesNotContain(journey.key);
        store.clearHooks();
      }
      campaign.settle(service.http());
    }
  }

  private void damageIfPiece(String key, UnaryOperator<byte[]> damage) {
    if (isPiece(key)) {
      byte[] damaged = damage.apply(store.bytes(key));
      if (damaged == null) {
        store.remove(key);
      } else {
        store.put(key, damaged);
      }
    }
  }

  @Test
  void randomFaults() throws IOException {
    try (TestService service = TestService.start(settings("1s"))) {
      while (store.faultsInjected() < FAULTS) {
        store.injectRandomly(
            campaign.random.nextLong(), 0.15, EnumSet.complementOf(EnumSet.of(Fault.STORE_SHORT)));
        campaign.run(oneOfEachWay(), service.http());
        campaign.settle(service.http());
      }
    }
    System.out.printf(
        "Paged campaign: %d random faults, %d files%n", store.faultsInjected(), campaign.files());
  }

  @Test
  void killsWhilePiecesAreWrittenReadAndDeleted() throws Exception {
    for (int kill = 0; kill <= KILLS; kill++) {
      try (ServiceProcess service = ServiceProcess.run(settings("10m"))) {
        Http http = service.http();
        campaign.recoverAndCheck(http);
        if (kill < KILLS) {
          killAt(ON_PIECES.get(kill % ON_PIECES.size()), service, http);
        }
      }
      campaign.checkBucket();
    }
  }

  private void killAt(Op op, ServiceProcess service, Http http) throws InterruptedException {
    AtomicInteger toPass = new AtomicInteger(campaign.random.nextInt(6));
    try (Gate gate = new Gate(1, call -> isPiece(call.key()) && toPass.getAndDecrement() <= 0)) {
      // A piece must be left: one that is written, or one that is not yet deleted.
      if (op == Op.DELETE_OBJECT) {
        store.before(op, gate);
      } else {
        store.after(op, gate);
      }
      List<CompletableFuture<?>> clients = new ArrayList<>();
      for (Journey journey : oneOfEachWay()) {
        clients.add(Background.start(() -> advance(journey, http)).exceptionally(killed -> null));
      }
      gate.awaitFull();
      service.kill();
      clients.forEach(CompletableFuture::join);
      assertThat(store.keys("tmp/")).anyMatch(PagedFaultCampaignTest::isPiece);
    }
    store.clearHooks();
  }

  private static Void advance(Journey journey, Http http) throws IOException {
    journey.advance(http);
    return null;
  }
}
