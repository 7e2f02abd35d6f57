package org.hashdrop.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.faults.Campaign.HUGE;
import static org.hashdrop.faults.Campaign.LARGE;
import static org.hashdrop.faults.Campaign.SMALL;
import static org.hashdrop.testing.Background.soon;

import com.google.errorprone.annotations.FormatMethod;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hashdrop.faults.Journey.Way;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.ServiceProcess;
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
 * Store faults and kills on every way in. The long form is {@code -Dcampaign.faults=1000
 * -Dcampaign.kills=50 -Dcampaign.steps=1000}. {@code -Dcampaign.seed} fixes the files, the steps
 * and the sequence of faults; which call meets which fault also depends on timing.
 */
@Tag("stress")
class FaultCampaignTest {
  private static final int FAULTS = Integer.getInteger("campaign.faults", 60);
  private static final int KILLS = Integer.getInteger("campaign.kills", 1);
  private static final int STEPS = Integer.getInteger("campaign.steps", 14);

  /** Each stopped upload holds its buffers until the kill. */
  private static final int MOST_STEPS_PER_KILL = 16;

  /** A folder has this many threads for large files, and a stopped file keeps its own. */
  private static final int MOST_LARGE_DROPS_PER_KILL = 3;

  /** The trail has this many writes under way, and an upload waits for one of them. */
  private static final int MOST_TRAIL_WRITES_PER_KILL = 4;

  private static final Set<Op> USED =
      EnumSet.complementOf(EnumSet.of(Op.HEAD_BUCKET, Op.DELETE_OBJECTS, Op.OTHER));

  private record Step(Way way, int size, boolean inInbox, int number) {
    boolean isLargeDrop() {
      return way == Way.DROP && size != SMALL;
    }
  }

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

  private TestService startService() {
    return TestService.start(
        campaign.settings().with("upload.bucket.timeout", "500ms").with("upload.memory", "64MB"));
  }

  @Test
  void everyFaultOnEveryKindOfCall() throws IOException {
    try (TestService service = startService()) {
      for (Fault fault : EnumSet.complementOf(EnumSet.of(Fault.STORE_SHORT))) {
        List<Op> ops = USED.stream().filter(fault::appliesTo).toList();
        int expected = store.faultsInjected() + ops.size();
        // The calls for events and the trail would otherwise take most faults that are meant for
        // content.
        ops.forEach(op -> store.inject(op, fault, 1, key -> !key.matches("(outbox|activity)/.*")));
        List<Journey> journeys = new ArrayList<>();
        Way withHugeFile = List.of(Way.values()).get(List.of(Fault.values()).indexOf(fault) % 2);
        for (Way way : Way.values()) {
          journeys.add(campaign.newJourney(way, way == withHugeFile ? HUGE : SMALL));
        }
        campaign.run(journeys, service.http());
        soon().alias(fault + " has met " + ops).until(() -> store.faultsInjected() == expected);
        campaign.settle(service.http());
      }
    }
    assertThat(campaign.wholeDownloads()).isGreaterThan(campaign.files() * 3 / 4);
    report("%d pairs of fault and call, %d files", store.faultsInjected(), campaign.files());
  }

  @Test
  void contentThatTheStoreShortensIsNotAcknowledged() throws IOException {
    try (TestService service = startService()) {
      for (Way way : EnumSet.complementOf(EnumSet.of(Way.DROP))) {
        Journey journey = campaign.newJourney(way, way == Way.DIGEST ? LARGE : SMALL);
        Op write =
            switch (way) {
              case TUS, SFTP_RENAMED -> Op.COPY_OBJECT;
              case DIGEST -> Op.COMPLETE_UPLOAD;
              default -> Op.PUT_OBJECT;
            };
        store.inject(write, Fault.STORE_SHORT, 1, journey.key::equals);
        journey.advance(service.http());
        assertThat(journey.isAcknowledged()).as("%s is acknowledged", journey).isFalse();
      }
      assertThat(store.faultsInjected()).isEqualTo(8);
      campaign.settle(service.http());
    }
  }

  @Test
  void randomFaults() throws IOException {
    Set<Fault> faults = EnumSet.complementOf(EnumSet.of(Fault.STORE_SHORT));
    int rounds = 0;
    long failed = 0;
    try (TestService service = startService()) {
      for (; store.faultsInjected() < FAULTS; rounds++) {
        // The service's own retries hide a low rate; a high one also reaches the clients.
        store.injectRandomly(campaign.random.nextLong(), rounds % 2 == 0 ? 0.55 : 0.2, faults);
        List<Journey> journeys = new ArrayList<>();
        for (Way way : Way.values()) {
          journeys.add(campaign.drawJourney(way, SMALL));
          journeys.add(
              campaign.drawJourney(
                  way, List.of(SMALL, LARGE, HUGE).get(campaign.random.nextInt(3))));
        }
        campaign.run(journeys, service.http());
        failed += journeys.stream().filter(journey -> !journey.isAcknowledged()).count();
        campaign.settle(service.http());
      }
    }
    report(
        "%d random faults in %d rounds, %d files, of which %d needed another try",
        store.faultsInjected(), rounds, campaign.files(), failed);
  }

  @Test
  void killsAtEachStepOfEachWayIn() throws IOException {
    Stepper stepper = new Stepper(store);
    ServiceProcess service = startProcess();
    try {
      List<Step> all = findSteps(stepper, service.http());
      campaign.recoverAndCheck(service.http());
      Collections.shuffle(all, campaign.random);
      int steps = Math.max(KILLS, Math.min(STEPS, all.size()));
      int perKill = Math.min(MOST_STEPS_PER_KILL, steps / KILLS);
      int kills = 0;
      int stopped = 0;
      for (int next = 0; next < steps; kills++) {
        int end = Math.min(steps, next + perKill);
        int largeDrops = 0;
        while (next < end
            && largeDrops < MOST_LARGE_DROPS_PER_KILL
            && stepper.stoppedTrailWrites() < MOST_TRAIL_WRITES_PER_KILL) {
          Step step = all.get(next++ % all.size());
          Journey journey = campaign.newJourney(step.way(), step.size(), step.inInbox());
          stopped += stepper.runTo(step.number(), journey, service.http()) ? 1 : 0;
          largeDrops += step.isLargeDrop() ? 1 : 0;
        }
        service.close();
        stepper.releaseAll();
        campaign.checkBucket();
        service = startProcess();
        campaign.recoverAndCheck(service.http());
      }
      // A tus checkpoint is a step only when the store is slow, so one may fail to come again.
      assertThat(stopped).isGreaterThan(steps * 3 / 4);
      report("%d kills, at %d of %d steps, %d files", kills, stopped, all.size(), campaign.files());
    } finally {
      stepper.releaseAll();
      service.close();
    }
  }

  private List<Step> findSteps(Stepper stepper, Http http) {
    List<Step> steps = new ArrayList<>();
    for (Way way : Way.values()) {
      for (int size : way == Way.FORM ? List.of(SMALL, LARGE, HUGE) : List.of(SMALL, LARGE)) {
        boolean inInbox = campaign.random.nextBoolean();
        int count = stepper.countSteps(campaign.newJourney(way, size, inInbox), http);
        assertThat(count).isPositive();
        IntStream.rangeClosed(1, count)
            .forEach(number -> steps.add(new Step(way, size, inInbox, number)));
      }
    }
    return steps;
  }

  private ServiceProcess startProcess() throws IOException {
    return new ServiceProcess(
        List.of("-Xmx512m", "-XX:TieredStopAtLevel=1"),
        Map.of(),
        campaign
            .settings()
            .with("upload.bucket.timeout", "10m")
            // A request that is stopped in its clean-up has been answered, and keeps its
            // connection.
            .with("server.tomcat.max-keep-alive-requests", 1)
            .arguments());
  }

  @FormatMethod
  private static void report(String figures, Object... values) {
    System.out.println("Campaign with seed " + Campaign.SEED + ": " + figures.formatted(values));
  }
}
