package org.hashdrop.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.PART;

import org.hashdrop.testing.Crowd;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** A crowd that is paged out, on the stores that check signatures. */
@Tag("stress")
class CrowdContractTest {
  @Test
  void onTheEmbeddedStore() throws InterruptedException {
    takesACrowd(Settings.embedded(), 10);
  }

  @Test
  @EnabledIfEnvironmentVariable(
      named = "HASHDROP_TEST_S3_ENDPOINT",
      matches = ".+",
      disabledReason = "HASHDROP_TEST_S3_ENDPOINT names no store")
  void onAnExistingBucket() throws InterruptedException {
    takesACrowd(new EndpointContractTest().settings(), 30);
  }

  private static void takesACrowd(Settings settings, int senders) throws InterruptedException {
    try (TestService service = TestService.start(settings.with("upload.memory", "12MB"))) {
      Crowd crowd = new Crowd(service.http(), senders, PART + MIB, 3 * MIB, Crowd.Way.values());
      soon().until(() -> service.http().metric("hashdrop_paged_pieces_total") > 0);

      crowd.finishAndAssertStored();

      assertThat(service.bean(Bucket.class).list("tmp/"))
          .noneMatch(left -> left.key().contains("/piece-"));
    }
  }
}
