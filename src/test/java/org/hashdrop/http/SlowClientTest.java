package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Test;

class SlowClientTest {
  @Test
  void aStalledOrTricklingClientLosesItsPlaceOnlyToSomeoneWhoWaits() throws Exception {
    try (StrictS3 store = StrictS3.start();
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.http.max-transfers", 1)
                    .with("upload.memory-wait", "60s"))) {
      for (boolean trickles : List.of(false, true)) {
        byte[] content = Bytes.fresh(100);
        try (Wire slow = service.wire()) {
          slow.request("PUT", "/uploads", "Content-Length: 100000", "Expect: 100-continue")
              .answer()
              .is(100);

          CompletableFuture<Answer> waiting =
              Background.start(() -> service.http().put("/uploads", content));
          while (trickles && slow.input().available() == 0) {
            slow.write(new byte[10]);
            Thread.sleep(200);
          }

          assertThat(store.bytes(waiting.join().is(200).get("key"))).isEqualTo(content);
          slow.answer().problem(503, "busy");
        }
      }
    }
  }
}
