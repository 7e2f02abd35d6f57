package org.hashdrop.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;

class ExpiryTest extends OnCollectingService {
  private static long maxAge(String url) {
    return Long.parseLong(root.head(url).is(200).header("Cache-Control").replaceAll("\\D", ""));
  }

  @Test
  void aVersionEndsAtItsTimeAndIsInTheTrail() {
    byte[] shared = fresh(100);
    Answer own =
        service.http().as("brief").post("/upload", new Form().file("file", "own.bin", fresh(10)));
    Answer ofBoth = root.put("/files/brief/shared.bin", shared).is(200);
    root.put("/files/month/shared.bin", shared).is(200);
    awaitEnd(ofBoth);

    service.sweep();
    service.sweep();

    root.get("/files/brief/own.bin").is(404);
    root.get("/files/brief/shared.bin").is(404);
    assertThat(tracesOf(own.get("key"))).isEmpty();
    assertThat(root.get("/files/month/shared.bin").body()).isEqualTo(shared);
    assertThat(service.http().as("brief").get("/activity?action=expired").lines())
        .map(entry -> entry.get("name").asString() + " " + entry.get("key").asString())
        .containsOnlyOnce(
            "brief/own.bin " + own.get("key"), "brief/shared.bin " + ofBoth.get("key"));
  }

  @Test
  void theReceiptTheInboxAndTheCacheTimeSayWhenAFileEnds() {
    byte[] content = fresh(100);
    Answer receipt = root.put("/files/month/c.bin", content).is(200);
    Instant expires = Instant.parse(receipt.get("expires"));
    Instant stored = Instant.parse(root.get("/files/month/c.bin?versions").get("modified"));

    assertThat(Duration.between(stored, expires))
        .isBetween(Duration.ofDays(30), Duration.ofDays(30).plusSeconds(1));
    assertThat(root.get("/inboxes?inbox=month").get("keep")).isEqualTo("30d");
    long left = Duration.between(Instant.now(), expires).toSeconds();
    assertThat(maxAge(receipt.get("url"))).isBetween(left - 60, left);

    assertThat(unset.http().as("root").head(receipt.get("url")).header("Cache-Control"))
        .contains("must-revalidate");

    root.put("/uploads/c.bin", content).is(200);
    assertThat(maxAge(receipt.get("url"))).isEqualTo(Duration.ofDays(365).toSeconds());
  }

  @Test
  void aFileEndsOnlyWhenItsRecordedDateAndTodaysSettingsBothAllowIt() {
    byte[] content = fresh(100);
    root.put("/files/month/typo.bin", content).is(200);
    root.put("/files/acme/typo.bin", content).is(200);
    Answer due = root.put("/files/brief/longer.bin", content).is(200);
    Answer nameless;
    Answer ofRemovedInbox;
    try (TestService mistyped =
        TestService.start(
            settings()
                .with("upload.keep", "1s")
                .with("upload.inboxes.brief.keep", "forever")
                .with("upload.inboxes.gone.keep", "1s")
                .with("upload.events.uri", hook.url())
                .with("upload.events.receivers.ends.uri", hook.url())
                .with("upload.events.receivers.ends.types", "file.expired"))) {
      nameless = mistyped.http().as("root").put("/uploads", fresh(10)).is(200);
      awaitEnd(nameless);
      mistyped.sweep();
      eventually(
          () ->
              assertThat(hook.accepted())
                  .map(
                      request ->
                          request.event().get("type").asString()
                              + " "
                              + request.event().get("subject").asString())
                  .contains("org.hashdrop.file.expired " + nameless.get("key")));
      assertThat(tracesOf(nameless.get("key"))).isEmpty();
      ofRemovedInbox = mistyped.http().as("root").put("/files/gone/a.bin", content).is(200);
    }
    awaitEnd(due);
    for (String name : List.of("month/typo.bin", "acme/typo.bin", "brief/longer.bin")) {
      assertThat(root.get("/files/" + name).body()).as(name).isEqualTo(content);
    }

    try (TestService later = TestService.start(settings().with("upload.keep", "1s"))) {
      awaitEnd(ofRemovedInbox);
      later.sweep();
    }
    root.get("/files/brief/longer.bin").is(404);
    assertThat(root.get("/files/gone/a.bin").body()).isEqualTo(content);
  }

  @Test
  void aSweepAsksNothingAboutFilesThatItHasCheckedBefore() {
    String key = root.put("/files/month/quiet.bin", fresh(10)).get("key");
    sweepAfterADay();
    List<String> asked = new CopyOnWriteArrayList<>();
    Stream.of(Op.values())
        .forEach(op -> store.before(op, call -> asked.add(call.key() + call.query())));

    service.sweep();

    assertThat(asked).isNotEmpty().noneMatch(call -> call.contains(key));
  }
}
