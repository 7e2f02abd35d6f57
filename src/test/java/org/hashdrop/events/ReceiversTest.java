package org.hashdrop.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several receivers on one service. */
class ReceiversTest {
  private static List<String> names(Hook hook) {
    return hook.accepted().stream()
        .map(request -> request.event().at("/data/name").asString())
        .toList();
  }

  private static void assertSignedWith(String secret, Hook.Request request) throws Exception {
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(Bytes.utf8(secret), "HmacSHA256"));
    String signed =
        String.join(
            ".",
            request.headers().getFirst("webhook-id"),
            request.headers().getFirst("webhook-timestamp"),
            request.body());
    assertThat(request.headers().getFirst("webhook-signature"))
        .isEqualTo("v1," + Base64.getEncoder().encodeToString(mac.doFinal(Bytes.utf8(signed))));
  }

  @Test
  void eachIsSignedAndTriedOnItsOwn(@TempDir Path folder) throws Exception {
    Path routes = Files.createDirectory(folder.resolve("routes"));
    Files.copy(Path.of("examples/routes/copy-by-name.yaml"), routes.resolve("copy.yaml"));
    try (StrictS3 store = StrictS3.start();
        Hook general = new Hook();
        Hook billing = new Hook();
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.routes-dir", routes)
                    .with("copy.directory", folder.resolve("copies"))
                    .with("upload.auth.admin-tokens", "root")
                    .with("upload.inboxes.acme.write-tokens", "acme")
                    .with("upload.events.concurrency", 2)
                    .with("upload.events.fields", "order")
                    .with("upload.events.receivers.general.uri", general.url())
                    .with("upload.events.receivers.general.secret", "one")
                    .with("upload.events.receivers.Bill_ing.uri", billing.url())
                    .with("upload.events.receivers.Bill_ing.secret", "${two")
                    .with("upload.events.receivers.Bill_ing.inboxes", "ACME")
                    .with("upload.events.receivers.copy.uri", "direct:copy-by-name"))) {
      billing.answer(body -> 500);
      Http root = service.http().as("root");
      byte[] file = Bytes.fresh(9);
      root.put("/files/other.txt", file).is(200);
      service
          .http()
          .as("acme")
          .post("/uploads", new Form().field("order", "7").file("upload", "a.txt", file))
          .is(200);

      eventually(() -> assertThat(billing.requests()).hasSizeGreaterThan(1));
      eventually(
          () ->
              assertThat(store.keys("outbox"))
                  .singleElement()
                  .asString()
                  .startsWith("outboxes/bill-ing/"));
      assertThat(Files.readAllBytes(folder.resolve("copies/acme/a.txt"))).isEqualTo(file);
      assertThat(root.metric("hashdrop_receiver_backlog{receiver=\"bill-ing\"}")).isEqualTo(1);
      billing.answer(body -> 204);
      eventually(() -> assertThat(store.keys("outbox")).isEmpty());

      assertThat(names(general)).containsExactlyInAnyOrder("other.txt", "acme/a.txt");
      assertThat(names(billing)).containsExactly("acme/a.txt");
      assertThat(general.accepted())
          .extracting(Hook.Request::body)
          .contains(billing.accepted().get(0).body());
      assertThat(billing.accepted().get(0).event().at("/data/fields/order").asString())
          .isEqualTo("7");
      assertSignedWith("one", general.accepted().get(0));
      assertSignedWith("${two", billing.accepted().get(0));
    }
  }
}
