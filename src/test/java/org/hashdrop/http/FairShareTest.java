package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Test;

/** Inboxes share the places for transfers. */
class FairShareTest {
  @Test
  void anInboxThatFillsEveryPlaceKeepsNoOtherOut() throws IOException {
    List<Wire> wires = new ArrayList<>();
    try (StrictS3 store = StrictS3.start();
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.http.max-transfers", 2)
                    .with("upload.http.min-rate", "0B")
                    .with("upload.auth.write-tokens", "general")
                    .with("upload.inboxes.acme.write-tokens", "acme")
                    .with("upload.inboxes.bolt.write-tokens", "bolt"))) {
      MeterRegistry meters = service.bean(MeterRegistry.class);
      DoubleSupplier waiting = () -> meters.get("hashdrop.queue.length").gauge().value();
      byte[] file = Bytes.fresh(2 * Bytes.MIB);
      for (String token : List.of("acme", "acme", "acme", "bolt", "bolt")) {
        wires.add(
            service
                .wire()
                .request(
                    "PUT",
                    "/uploads",
                    "Authorization: Bearer " + token,
                    "Content-Length: " + file.length));
        Background.soon()
            .until(
                () ->
                    meters.get("hashdrop.transfers").gauge().value() + waiting.getAsDouble()
                        == wires.size());
      }
      assertThat(waiting.getAsDouble()).as("one of each inbox").isEqualTo(2);

      byte[] small = Bytes.fresh(4);
      assertThat(
              store.bytes(service.http().as("general").put("/uploads", small).is(200).get("key")))
          .isEqualTo(small);
      // Bolt's second upload overtakes Acme's third, while Acme still has both its places.
      for (int next : new int[] {3, 4, 0, 1, 2}) {
        wires.get(next).write(file).answer().is(200);
      }
    } finally {
      for (Wire wire : wires) {
        wire.close();
      }
    }
  }
}
