package org.hashdrop.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.hashdrop.store.Workspace;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;

@ExtendWith(OutputCaptureExtension.class)
class WebhookTest {
  private static final byte[] KEY = Bytes.of(32, 1);
  private static final String TARGET = "/in/s3cret?b=2&a=x%2By+s3cret&b=1&httpMethod=GET&flag";

  private static StrictS3 store;
  private static Hook hook;
  private static TestService service;
  private static Http http;

  @BeforeAll
  static void start() throws IOException {
    store = StrictS3.start();
    hook = new Hook();
    service =
        TestService.start(
            Settings.on(store)
                .with("upload.events.uri", "http://ann:s3cret@+%2F@" + hook.authority() + TARGET)
                .with("upload.events.secret", "whsec_" + Base64.getEncoder().encodeToString(KEY))
                .with("upload.events.timeout", "2s")
                .with("upload.events.takeover", "1s"));
    http = service.http();
  }

  @AfterEach
  void leaveNothing(CapturedOutput log) {
    hook.reset();
    awaitEmptyOutbox();
    hook.reset();
    assertThat(log.getAll()).doesNotContain("s3cret");
  }

  @AfterAll
  static void stop() {
    service.close();
    hook.close();
    store.close();
  }

  private static void awaitEmptyOutbox() {
    eventually(() -> assertThat(store.keys("outbox/")).isEmpty());
  }

  @Test
  void sendsASignedCloudEventToTheUrlAsTyped() throws Exception {
    Answer receipt =
        http.put("/files/" + Http.encode("née/${body} {{x}}.txt"), Bytes.fresh(9)).is(200);
    awaitEmptyOutbox();

    Hook.Request request = hook.accepted().get(0);
    JsonNode event = request.event();
    String id = event.get("id").asString();
    assertThat(event.get("data")).isEqualTo(receipt.json());
    assertThat(event.get("specversion").asString()).isEqualTo("1.0");
    assertThat(event.get("source").asString()).isEqualTo("/hashdrop/http");
    assertThat(event.get("subject").asString()).isEqualTo(receipt.get("key"));
    assertThat(Instant.parse(event.get("time").asString())).isBefore(Instant.now());
    assertThat(request.target()).isEqualTo(TARGET);
    assertThat(request.headers().getFirst("Content-Type"))
        .startsWith("application/cloudevents+json");
    assertThat(request.headers().getFirst("Authorization"))
        .isEqualTo("Basic " + Base64.getEncoder().encodeToString(Bytes.utf8("ann:s3cret@+/")));
    assertThat(request.headers().getFirst("webhook-id")).isEqualTo(id);

    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(KEY, "HmacSHA256"));
    String signed =
        id + "." + request.headers().getFirst("webhook-timestamp") + "." + request.body();
    assertThat(request.headers().getFirst("webhook-signature"))
        .isEqualTo("v1," + Base64.getEncoder().encodeToString(mac.doFinal(Bytes.utf8(signed))));
  }

  @Test
  void aDuplicateIsAnEventOfItsOwn() {
    byte[] bytes = Bytes.fresh(9);
    http.put("/uploads/a.txt", bytes).is(200);
    http.put("/uploads/a.txt", bytes).is(200);
    awaitEmptyOutbox();
    assertThat(hook.accepted())
        .extracting(request -> request.event().at("/data/duplicate").asBoolean())
        .containsExactlyInAnyOrder(false, true);
    assertThat(hook.accepted())
        .extracting(request -> request.event().get("id"))
        .doesNotHaveDuplicates();
  }

  @Test
  void anUploadFailsIfItsEventCannotBeKept() {
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100, key -> key.startsWith("outbox/"));
    Answer answer = http.put("/uploads/a.txt", Bytes.fresh(9));
    store.clearFaults();
    answer.problem(503, "store-unavailable");
    assertThat(hook.requests()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 503, Hook.HANG})
  void keepsTheEventUntilA2xx(int status) {
    hook.answer(body -> status);
    http.put("/uploads/a.txt", Bytes.fresh(9)).is(200);
    eventually(() -> assertThat(hook.requests()).isNotEmpty());
    assertThat(store.keys("outbox/")).hasSize(1);
    eventually(() -> assertThat(http.metric("hashdrop_outbox_depth")).isEqualTo(1));

    hook.answer(body -> 200);
    awaitEmptyOutbox();
    assertThat(hook.accepted()).hasSize(1);
    assertThat(hook.requests())
        .extracting(Hook.Request::body)
        .containsOnly(hook.accepted().get(0).body());
    assertThat(hook.requests()).extracting(Hook.Request::target).containsOnly(TARGET);
    eventually(() -> assertThat(http.metric("hashdrop_outbox_depth")).isZero());
  }

  @Test
  void refusedEventsStayAndBlockNoOthers() {
    hook.answer(body -> body.contains("poison") ? 422 : 200);
    for (int i = 0; i < 40; i++) {
      http.put("/uploads/poison.txt", Bytes.fresh(9)).is(200);
    }
    http.put("/uploads/good.txt", Bytes.fresh(9)).is(200);
    eventually(() -> assertThat(store.keys("outbox/")).hasSize(40));
    assertThat(hook.accepted()).extracting(Hook.Request::filename).containsExactly("good.txt");
  }

  @Test
  void takesOverADeadNodesEventsAndLeavesOtherObjectsAlone() {
    List<String> foreign =
        List.of("outbox/" + "0".repeat(32), "outbox/" + "1".repeat(32), "outbox/letter.txt");
    store.put(foreign.get(0), Bytes.utf8("someone else's"));
    service
        .bean(org.hashdrop.store.Bucket.class)
        .putRecord(foreign.get(1), Map.of("type", "other"));
    store.put(foreign.get(2), Bytes.utf8("Dear all"));
    Outbox deadNode = new Outbox(service.bean(org.hashdrop.store.Bucket.class), Outbox.DEFAULT);
    List<String> ids = Stream.generate(Workspace::newId).limit(50).toList();
    ids.forEach(id -> deadNode.add(DeliveryScheduleTest.event(id)));

    eventually(() -> assertThat(store.keys("outbox/")).isEqualTo(foreign));
    assertThat(hook.requests())
        .extracting(request -> request.event().get("id").asString())
        .containsExactlyInAnyOrderElementsOf(ids);
    foreign.forEach(store::remove);
  }
}
