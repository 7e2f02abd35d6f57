package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hashdrop.Hashdrop;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.content.Json;
import org.hashdrop.drop.DropFolders;
import org.hashdrop.drop.TakeListener;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;

/** What the trail records, and who may see it. */
@ExtendWith(OutputCaptureExtension.class)
class TrailTest extends OnActivityService {
  private static final String ACME = "token:acme:admin:" + fingerprint("acme");
  private static final String ROOT = "token:admin:" + fingerprint("root");

  @Test
  void oneFilesStoryRunsFromArrivalToDeletionUnderOneId(CapturedOutput log) {
    String name = "acme/story\n${body} <b>é.txt";
    String path = "/files/" + Http.encode(name);
    String key = acme.put(path, Bytes.fresh(9)).is(200).get("key");
    JsonNode stored = only("action=stored");
    String id = stored.get("event").asString();
    assertThat(show(only("action=delivered"), "event receiver name"))
        .isEqualTo(id + " default " + name);
    assertThat(hook.accepted().get(0).event().get("id").asString()).isEqualTo(id);

    String grant =
        post(root, "/grants", "{'act':'download','prefix':'acme/','expiresIn':60}")
            .is(200)
            .get("grant");
    service.http().as(grant).get(path, "Range", "bytes=2-4").is(206);
    bolt.get(path).is(403);
    acme.head(path).is(200);
    acme.get(path, "If-None-Match", acme.get(path).is(200).header("ETag")).is(304);
    root.get("/uploads/" + key).is(200);
    acme.delete(path).is(204);

    String guest = "grant:" + fingerprint(grant);
    assertThat(entries(root, "action=stored,granted,downloaded,denied,deleted"))
        .map(entry -> show(entry, "action inbox by name key size source"))
        .containsExactly(
            String.join(" ", "stored acme", ACME, name, key, "9 http"),
            String.join(" ", "granted acme", ROOT, "acme/ - - http"),
            String.join(" ", "downloaded acme", guest, name, key, "9 http"),
            String.join(
                " ", "denied bolt token:bolt:write:" + fingerprint("bolt"), name, "- - http"),
            String.join(" ", "downloaded acme", ACME, name, key, "9 http"),
            String.join(" ", "downloaded -", ROOT, "-", key, "9 http"),
            String.join(" ", "deleted acme", ACME, name, key, "9 http"));
    assertThat(only("action=granted").get("detail").asString())
        .startsWith("Lets " + guest + " download until");
    assertThat(entries(root, "action=downloaded").get(0).get("detail").asString())
        .isEqualTo("bytes 2-4/9");
    assertThat(entries(root, "id=" + id))
        .map(entry -> show(entry, "action"))
        .containsExactly("stored", "delivered");
    assertThat(log.getAll().lines().filter(line -> line.contains("id=" + id)))
        .hasSize(2)
        .allMatch(line -> line.contains("inbox=acme") && line.contains(Json.quote(name)));
    assertThat(root.get("/activity").text() + log.getAll()).doesNotContain(grant);
    eventually(
        () ->
            assertThat(alerts.accepted())
                .singleElement()
                .extracting(Hook.Request::event)
                .satisfies(
                    event ->
                        assertThat(
                                show(event, "type subject")
                                    + " "
                                    + show(event.get("data"), "name by"))
                            .isEqualTo(
                                String.join(" ", "org.hashdrop.file.deleted", key, name, ACME))));
  }

  @Test
  void aRefusalNamesItsInboxAndCallerInTheTrailTheLogAMetricAndAnEvent(CapturedOutput log) {
    String series =
        "hashdrop_activity_total{action=\"refused\",caller=\""
            + ACME
            + "\",code=\"too-large\",inbox=\"acme\"}";
    double before = root.metric(series);
    String detail = acme.put("/uploads/big.bin", Bytes.fresh(101)).problem(413, "too-large");

    JsonNode entry = only("action=refused");
    assertThat(show(entry, "inbox by name size code detail"))
        .isEqualTo("acme " + ACME + " acme/big.bin 101 too-large " + detail);
    assertThat(log.getAll())
        .contains(
            "refused source=http file=\"acme/big.bin\" inbox=acme by=\""
                + ACME
                + "\" id="
                + show(entry, "id")
                + " code=too-large");
    assertThat(root.metric(series)).isEqualTo(before + 1);
    eventually(() -> assertThat(alerts.accepted()).hasSize(1));
    JsonNode event = alerts.accepted().get(0).event();
    assertThat(show(event, "id type")).isEqualTo(show(entry, "id") + " org.hashdrop.file.refused");
    assertThat(show(event.get("data"), "inbox code detail")).isEqualTo("acme too-large " + detail);
    assertThat(hook.requests()).isEmpty();
  }

  @Test
  void aFolderReportsWhatItRefusesAndWhatItsPatternsLeaveOutOnce() throws IOException {
    for (String name : List.of("orders.xlsx", "orders.xlsx.part", ".DS_Store", "~$orders.xlsx")) {
      Files.writeString(boltFolder.resolve(name), "left");
    }
    assertThat(show(only("action=skipped"), "inbox name size source"))
        .isEqualTo("bolt bolt/orders.xlsx 4 drop");
    Files.write(boltFolder.resolve("big.csv"), Bytes.fresh(101));
    assertThat(show(only("action=refused"), "inbox name code by"))
        .isEqualTo("bolt bolt/big.csv too-large -");

    // Another process finds the same file.
    try (var other = Hashdrop.start(CommandLine.parse(settings.arguments("verify")))) {
      Files.writeString(boltFolder.resolve("later.xlsx"), "left");
      eventually(() -> assertThat(entries(root, "action=skipped")).hasSize(2));
      assertThat(
              Assertions.assertDoesNotThrow(
                  () -> other.getBean(DropFolders.class).take(null, "bolt", new TakeListener() {})))
          .isTrue();
    }
    assertThat(entries(bolt, "action=skipped"))
        .map(entry -> show(entry, "name"))
        .containsExactly("bolt/orders.xlsx", "bolt/later.xlsx");
    assertThat(boltFolder.resolve("orders.xlsx")).hasContent("left");
  }

  @Test
  void aCallerWithNoValidTokenWritesNothing() {
    String url = root.put("/uploads/a.txt", Bytes.fresh(9)).is(200).get("url");
    only("action=delivered");
    began = Instant.now();
    List<String> before = store.keys("activity/");
    String expired =
        Grants.signed(Grants.KEY, Instant.now().minusSeconds(1), "upload", "prefix", "acme/");
    for (Http stranger :
        List.of(service.http(), service.http().as("wrong"), service.http().as(expired))) {
      stranger.put("/files/acme/a.txt", Bytes.fresh(9)).is(401);
      stranger.get("/files/acme/a.txt").is(401);
      stranger.get("/activity").is(401);
    }
    service.http().get(url).is(200);

    assertThat(entries(root, "")).isEmpty();
    assertThat(store.keys("activity/")).isEqualTo(before);
    assertThat(alerts.requests()).isEmpty();
  }

  @Test
  void aFloodIsSummedUpAndHidesNobodyElse() {
    for (int i = 0; i < 200; i++) {
      service.http().as("flood").put("/uploads/" + i, Bytes.fresh(2)).is(413);
    }
    acme.put("/uploads/after.bin", Bytes.fresh(101)).is(413);

    eventually(
        () ->
            assertThat(
                    entries(root, "action=refused&inbox=flood").stream()
                        .mapToLong(entry -> entry.path("count").asLong(1))
                        .sum())
                .isEqualTo(200));
    assertThat(entries(root, "action=refused&inbox=flood")).hasSizeBetween(21, 99);
    assertThat(show(only("action=refused&inbox=acme"), "name count")).isEqualTo("acme/after.bin -");
    assertThat(
            service.http().as("flood").get("/activity/days").is(200).lines().stream()
                .mapToLong(day -> day.get("refused").asLong())
                .sum())
        .isEqualTo(200);
  }

  @Test
  void aPartnerSeesItsOwnPartAndNothingOfOthers() {
    byte[] same = Bytes.fresh(9);
    bolt.put("/uploads/secret.csv", same).is(200);
    acme.put("/uploads/mine.csv", same).is(200);
    bolt.get("/files/acme/mine.csv").is(403);

    assertThat(entries(acme, ""))
        .isNotEmpty()
        .allMatch(entry -> show(entry, "inbox").equals("acme"));
    assertThat(entries(acme, "").toString()).doesNotContain("bolt", "duplicate");
    assertThat(entries(acme, "prefix=bolt/")).isEmpty();
    for (String path : List.of("/activity", "/activity/days", "/inboxes")) {
      acme.get(path + "?inbox=bolt").problem(403, "forbidden");
      acme.get(path + "?inbox=nobody").problem(403, "forbidden");
    }
    assertThat(acme.get("/inboxes").is(200).lines())
        .map(row -> show(row, "id"))
        .containsExactly("acme");
  }

  @Test
  void anInboxsUsageIsOverAllVersions() {
    JsonNode before = bolt.get("/inboxes").is(200).json();
    for (int size : List.of(3, 40)) {
      bolt.put("/files/bolt/usage/a.csv", Bytes.fresh(size)).is(200);
    }
    root.put("/files/bolt", Bytes.fresh(9)).is(200);
    JsonNode after = root.get("/inboxes?inbox=bolt").is(200).json();

    assertThat(
            Stream.of("names", "files", "bytes")
                .map(field -> after.get(field).asLong() - before.get(field).asLong()))
        .containsExactly(1L, 2L, 43L);
    assertThat(Instant.parse(after.get("lastFile").asString())).isBetween(began, Instant.now());
    assertThat(show(after, "id prefix late")).isEqualTo("bolt bolt/ false");
  }

  @Test
  void anUploadFailsWhileItsEntryCannotBeWrittenAndOtherEntriesWait() {
    acme.put("/files/acme/kept.txt", Bytes.fresh(9)).is(200);
    store.inject(
        Op.PUT_OBJECT, Fault.ERROR_500, Integer.MAX_VALUE, key -> key.startsWith("activity/"));
    acme.get("/files/acme/kept.txt").is(200);
    acme.put("/files/acme/failed.txt", Bytes.fresh(9)).problem(503, "store-unavailable");

    store.clearFaults();
    acme.put("/files/acme/later.txt", Bytes.fresh(9)).is(200);
    assertThat(entries(root, "action=stored&prefix=acme/later")).hasSize(1);
    assertThat(show(only("action=downloaded"), "name")).isEqualTo("acme/kept.txt");
    assertThat(show(only("action=refused"), "name code"))
        .isEqualTo("acme/failed.txt store-unavailable");
    assertThat(alerts.requests()).isEmpty();
  }

  @Test
  void theAlertRulesNameOnlyMetricsThatExist() throws IOException {
    acme.put("/uploads/big.bin", Bytes.fresh(101)).is(413);
    List<String> series =
        root.get("/actuator/prometheus")
            .text()
            .lines()
            .map(line -> line.split("[{ ]", 2)[0])
            .toList();
    assertThat(
            Pattern.compile("hashdrop_\\w+")
                .matcher(Files.readString(Path.of("examples/prometheus/alerts.yml")))
                .results()
                .map(MatchResult::group))
        .isNotEmpty()
        .isSubsetOf(series);
  }

  @Test
  void aResumableUploadsRefusalAndItsLaterSuccessAreTwoEvents() {
    Tus tus = new Tus(acme);
    String upload = tus.create(3);
    byte[] bytes = Bytes.fresh(4);
    tus.patch(upload, bytes, 0, 4).is(413);
    tus.patch(upload, bytes, 0, 3).is(204);
    assertThat(show(only("action=refused"), "id")).isNotEqualTo(show(only("action=stored"), "id"));
  }

  @Test
  void anEntryBelongsToTheInboxThatHasItsName() {
    root.put("/files/staff/pay.txt", Bytes.fresh(9)).is(200);
    root.get("/files/staff/pay.txt?inbox=acme").is(200);
    root.put("/files/acme/from-us.txt", Bytes.fresh(9)).is(200);
    eventually(
        () ->
            assertThat(entries(acme, ""))
                .map(entry -> show(entry, "action name"))
                .containsExactly("stored acme/from-us.txt", "delivered acme/from-us.txt"));
  }

  @Test
  void aRefusedChunkHasItsFilesNameAndARefusedFormNamesEachFileThatWasRead() {
    acme.post(
            "/upload",
            new Form()
                .field("fileName", "chunked.csv")
                .field("chunkNumber", 0)
                .field("totalChunks", 2)
                .file("chunk", "blob", Bytes.fresh(101)))
        .is(413);
    acme.post(
            "/upload",
            new Form().file("a", "fine.csv", Bytes.fresh(9)).file("b", "big.csv", Bytes.fresh(101)))
        .is(413);
    bolt.put("/uploads/sent.csv?inbox=acme", Bytes.fresh(9)).is(403);

    assertThat(entries(root, "action=refused,denied"))
        .map(entry -> show(entry, "name filename"))
        .containsExactly(
            "acme/chunked.csv chunked.csv",
            "acme/big.csv big.csv",
            "acme/fine.csv fine.csv",
            "- sent.csv");
  }
}
