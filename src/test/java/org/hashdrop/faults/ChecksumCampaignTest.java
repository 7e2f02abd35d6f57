package org.hashdrop.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.hashdrop.faults.Journey.Way;
import org.hashdrop.testing.PrivateCa;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Flipped bits and cut connections over HTTPS, under each kind of checksum and from each source.
 */
@Tag("stress")
class ChecksumCampaignTest {
  private static final Set<Fault> FAULTS =
      EnumSet.of(Fault.FLIP_REQUEST_BIT, Fault.CUT_REQUEST, Fault.CUT_RESPONSE);

  /** Each verifies only one kind, so nothing else can catch the bit. */
  static Stream<Arguments> stores() {
    return Stream.of(
        Arguments.of("CRC-32C", Rules.aws().ignoringSignedHash().ignoringMd5()),
        Arguments.of("signed SHA-256", Rules.ceph().ignoringMd5()),
        Arguments.of("MD5", Rules.ceph().ignoringSignedHash()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("stores")
  void noDamageReachesAContentKey(
      String unusedName, Rules rules, @TempDir Path dropDir, @TempDir Path certificates)
      throws Exception {
    StrictS3 store = StrictS3.startWithTls(rules, new PrivateCa(certificates));
    try (Campaign campaign = new Campaign(dropDir, store);
        TestService service =
            TestService.start(campaign.settings().with("upload.memory", "12MB"))) {
      Map<String, Boolean> flipped = new ConcurrentHashMap<>();
      for (Op op : List.of(Op.PUT_OBJECT, Op.UPLOAD_PART)) {
        // The first write of every object and upload, which includes names, records and pieces.
        store.inject(
            op,
            Fault.FLIP_REQUEST_BIT,
            Integer.MAX_VALUE,
            key -> flipped.putIfAbsent(op + " " + key, true) == null);
      }
      store.injectRandomly(Campaign.SEED, 0.05, FAULTS);
      List<Journey> journeys = new ArrayList<>();
      for (Way way : Way.values()) {
        journeys.add(campaign.drawJourney(way, Campaign.SMALL));
        journeys.add(campaign.drawJourney(way, Campaign.LARGE));
      }
      campaign.run(journeys, service.http());
      assertThat(flipped.keySet())
          .anyMatch(write -> write.startsWith("UPLOAD_PART"))
          .anyMatch(write -> write.contains("/piece-"))
          .anyMatch(write -> write.contains(" names/"));
      campaign.settle(service.http());
    }
  }
}
