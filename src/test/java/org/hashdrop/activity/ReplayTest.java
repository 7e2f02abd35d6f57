package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.util.List;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Events that wait, and events that are sent again. */
@ExtendWith(OutputCaptureExtension.class)
class ReplayTest extends OnActivityService {
  private long replay(String filters) {
    return post(root, "/activity/replay", "{'since':'" + began + "'," + filters + "}")
        .is(200)
        .json()
        .get("events")
        .asLong();
  }

  @Test
  void aReplayHasTheOriginalIdAndDataAndAddsNoVersion() {
    for (Http sender : List.of(acme, acme, bolt)) {
      sender
          .post(
              "/uploads",
              new Form().field("order", "7").file("upload", "replay.csv", Bytes.fresh(9)))
          .is(200);
    }
    acme.put("/uploads/big.bin", Bytes.fresh(101)).is(413);
    eventually(() -> assertThat(entries(root, "action=delivered")).hasSize(4));
    eventually(() -> assertThat(store.keys("outbox")).isEmpty());
    List<JsonNode> expected =
        hook.accepted().stream()
            .map(Hook.Request::event)
            .filter(event -> event.at("/data/inbox").asString().equals("acme"))
            .<JsonNode>map(event -> ((ObjectNode) event).put("replayed", true))
            .toList();
    List<String> names = store.keys("names/");
    hook.reset();
    alerts.reset();

    assertThat(replay("'inbox':'acme','receiver':'default'")).isEqualTo(2);
    eventually(
        () ->
            assertThat(hook.accepted())
                .map(Hook.Request::event)
                .containsExactlyInAnyOrderElementsOf(expected));
    assertThat(alerts.requests()).isEmpty();
    assertThat(store.keys("names/")).isEqualTo(names);
    assertThat(entries(root, "action=stored")).hasSize(3);

    assertThat(replay("'receiver':'alerts'")).isEqualTo(1);
    eventually(
        () ->
            assertThat(alerts.accepted())
                .map(request -> show(request.event(), "type replayed"))
                .containsExactly("org.hashdrop.file.refused true"));
    assertThat(replay("'id':'" + show(expected.get(0), "id") + "'")).isEqualTo(1);
    assertThat(replay("'limit':2")).isEqualTo(2);
    assertThat(replay("'action':'downloaded'")).isZero();
  }

  @Test
  void aStuckEventShowsItsFileAndErrorAndCanBeGivenUp(CapturedOutput log) {
    hook.answer(body -> body.contains("stuck") ? 422 : 204);
    acme.put("/files/acme/stuck.txt", Bytes.fresh(9)).is(200);
    acme.put("/files/acme/fine.txt", Bytes.fresh(9)).is(200);
    String id = only("action=stored&prefix=acme/stuck").get("event").asString();

    eventually(
        () ->
            assertThat(root.get("/activity/waiting").is(200).lines())
                .singleElement()
                .satisfies(
                    row ->
                        assertThat(show(row, "id name receiver error"))
                            .startsWith(id + " acme/stuck.txt default ")
                            .contains("answered 422")));
    assertThat(log.getAll()).contains("event " + id + " about \"acme/stuck.txt\"");
    assertThat(root.get("/activity/waiting/" + id).is(200).lines()).hasSize(1);
    assertThat(root.get("/activity/waiting?receiver=alerts").is(200).lines()).isEmpty();
    root.delete("/activity/waiting/" + id + "?receiver=").problem(400, "bad-parameter");
    root.delete("/activity/waiting/" + id + "?receiver=alerts").problem(404, "not-found");

    root.delete("/activity/waiting/" + id).is(204);
    assertThat(store.keys("outbox")).isEmpty();
    root.delete("/activity/waiting/" + id).problem(404, "not-found");

    hook.reset();
    assertThat(replay("'id':'" + id + "'")).isEqualTo(1);
    assertThat(show(only("action=delivered&id=" + id), "detail")).startsWith("Replay");
  }

  @Test
  void eventsOfAReceiverThatIsNoLongerSetStayVisible() {
    hook.answer(body -> 500);
    acme.put("/files/acme/left.txt", Bytes.fresh(9)).is(200);
    String id = only("action=stored").get("event").asString();
    store.put("outboxes/former/" + id, store.bytes("outbox/" + id));
    root.delete("/activity/waiting/" + id + "?receiver=default").is(204);

    assertThat(root.get("/activity/waiting").lines())
        .map(row -> show(row, "receiver name error"))
        .containsExactly("former acme/left.txt this receiver is not configured on this node");
    root.delete("/activity/waiting/" + id).is(204);
    assertThat(store.keys("outbox")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "``|{'sinse':'2026-01-01'}|sinse",
        "``|{'since':5}|since",
        "``|{'inbox':['acme']}|inbox",
        "``|{'receiver':'nobody'}|receiver",
        "``|{'id':''}|id",
        "``|{'receiver':null}|receiver",
        "``|[]|JSON object",
        "``|``|JSON object",
        "?inbox=acme|{}|JSON body"
      })
  void aBadReplayIsNamedAndQueuesNothing(String query, String body, String named) {
    acme.put("/files/acme/once.txt", Bytes.fresh(9)).is(200);
    only("action=delivered");
    eventually(() -> assertThat(store.keys("outbox")).isEmpty());
    assertThat(post(root, "/activity/replay" + query, body).problem(400, "bad-parameter"))
        .contains(named);
    assertThat(store.keys("outbox")).isEmpty();
    assertThat(hook.requests()).hasSize(1);
  }
}
