package org.hashdrop.trail;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hashdrop.store.StoreThreads;
import org.hashdrop.store.Workspace;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Searches of a seeded trail, held against filtering a list. */
class SearchTest {

  private static final StrictS3 store = StrictS3.start();
  private static final List<Seeded> newestFirst = new ArrayList<>();
  private static TestService service;
  private static Instant now;

  private record Seeded(Instant time, Entry entry) {}

  @BeforeAll
  static void seed() {
    now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    service = TestService.start(Settings.on(store).with("upload.activity.keep", "30d"));
    BatchWriter writer =
        new BatchWriter(
            service.bean(org.hashdrop.store.Bucket.class), service.bean(StoreThreads.class));
    Random random = new Random(1);
    SortedMap<String, PendingBatch> batches = new TreeMap<>();
    Map<PendingBatch, List<Entry>> contents = new HashMap<>();
    for (int i = 0; i < 1300; i++) {
      PendingBatch batch = new PendingBatch();
      List<Entry> entries =
          Stream.generate(() -> anyEntry(random)).limit(1 + random.nextInt(2)).toList();
      entries.forEach(entry -> batch.add(PendingBatch.Prepared.of(entry, null)));
      // Half of them lie in one burst, many in the same microsecond. A few have expired.
      batch.time =
          i % 2 == 0
              ? now.minus(Duration.ofDays(2)).plusMillis(random.nextInt(20))
              : now.minusSeconds(3600L * (1 + random.nextInt(32 * 24)) - 1800);
      batches.put(batch.key().stamp(), batch);
      contents.put(batch, entries);
    }
    service
        .bean(StoreThreads.class)
        .forEach(List.copyOf(batches.values()), batch -> writer.write(batch, false));
    batches.values().stream()
        .filter(batch -> batch.time.isAfter(now.minus(Duration.ofDays(30))))
        .forEach(
            batch ->
                Lists.reverse(contents.get(batch))
                    .forEach(entry -> newestFirst.add(new Seeded(batch.time, entry))));
    List.of(
            "activity/entries/notes.txt",
            BatchKey.ALL.key(BatchKey.MOST_COUNTDOWN - 5) + "-foreign",
            "activity/index/readme")
        .forEach(key -> store.put(key, Bytes.utf8("not ours")));
  }

  private static Entry anyEntry(Random random) {
    String inbox = random.nextInt(50) == 0 ? "rare" : random.nextInt(3) == 0 ? null : "acme";
    Action action =
        random.nextInt(20) == 0
            ? Action.REFUSED
            : random.nextBoolean() ? Action.STORED : Action.DOWNLOADED;
    return new Entry(
        Workspace.newId(),
        action.word(),
        inbox,
        inbox + "/" + random.nextInt(12) + "/a.txt",
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null);
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
  }

  private static List<String> inPages(String filters, int size) {
    List<String> ids = new ArrayList<>();
    List<JsonNode> page;
    String after = "";
    do {
      page =
          service
              .http()
              .get("/activity?limit=" + size + "&after=" + after + "&" + filters)
              .is(200)
              .lines();
      page.forEach(entry -> ids.add(entry.get("id").asString()));
      after = page.isEmpty() ? "" : page.get(page.size() - 1).get("cursor").asString();
    } while (page.size() == size);
    return ids;
  }

  private static void assertFinds(String filters, Predicate<Seeded> wanted) {
    List<String> expected =
        newestFirst.stream().filter(wanted).map(seeded -> seeded.entry().id()).toList();
    assertThat(expected).isNotEmpty();
    int size = expected.size() / 3 + 1;
    assertThat(inPages(filters, size)).as(filters).isEqualTo(expected);
    assertThat(inPages(filters + "&order=oldest", size))
        .as("%s, oldest first", filters)
        .isEqualTo(Lists.reverse(expected));
  }

  @Test
  void pagesInBothOrdersHoldEachMatchOnce() {
    LocalDate day = LocalDate.ofInstant(now, ZoneOffset.UTC).minusDays(9);
    assertFinds("", any -> true);
    assertFinds("inbox=rare", seeded -> "rare".equals(seeded.entry().inbox()));
    assertFinds(
        "action=refused&inbox=acme",
        seeded ->
            "acme".equals(seeded.entry().inbox()) && seeded.entry().action().equals("refused"));
    assertFinds("prefix=acme/11/a", seeded -> seeded.entry().name().startsWith("acme/11/a"));
    assertFinds(
        "since=" + day + "&until=" + day,
        seeded -> LocalDate.ofInstant(seeded.time(), ZoneOffset.UTC).equals(day));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "inbox=rare", "action=refused", "prefix=rare/"})
  void aShortPageReadsLittle(String filters) {
    int before = store.calls(Op.GET_OBJECT);
    assertThat(service.http().get("/activity?limit=5&" + filters).is(200).lines()).hasSize(5);
    assertThat(store.calls(Op.GET_OBJECT) - before).isLessThanOrEqualTo(16);
  }

  @Test
  void theSweepRemovesOnlyWhatHasExpiredAndCountsTheDays() {
    long before = store.keys("activity/entries/").size();
    service.sweep();
    List<String> kept = store.keys("activity/entries/");
    String lastKept =
        BatchKey.ALL.key(BatchKey.countdownAt(newestFirst.get(newestFirst.size() - 1).time()));
    assertThat(kept).hasSizeLessThan((int) before).anyMatch(key -> key.startsWith(lastKept));
    assertThat(kept)
        .filteredOn(key -> key.compareTo(lastKept + "~") > 0)
        .hasSize(2)
        .allMatch(key -> key.matches(".*(foreign|txt)"));
    assertThat(store.keys("activity/index/inbox-acme/"))
        .allMatch(key -> key.substring(26).compareTo(lastKept.substring(17)) <= 0);

    int reads = store.calls(Op.GET_OBJECT);
    List<JsonNode> days = service.http().get("/activity/days?inbox=acme").is(200).lines();
    assertThat(store.calls(Op.GET_OBJECT) - reads).isEqualTo(days.size()).isEqualTo(14);
    for (JsonNode day : days) {
      for (String action : List.of("stored", "refused")) {
        assertThat(day.get(action).asLong())
            .isEqualTo(
                newestFirst.stream()
                    .filter(
                        seeded -> seeded.time().toString().startsWith(day.get("date").asString()))
                    .filter(
                        seeded ->
                            "acme".equals(seeded.entry().inbox())
                                && seeded.entry().action().equals(action))
                    .count());
      }
    }
  }
}
