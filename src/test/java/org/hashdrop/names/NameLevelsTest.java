package org.hashdrop.names;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Listing one level, and deleting names. */
class NameLevelsTest {
  private static final byte[] CONTENT = Bytes.fresh(10);
  private static final ContentKey KEY = ContentKey.parse(Bytes.sha256(CONTENT)).orElseThrow();
  private static final StrictS3 store = StrictS3.start();
  private static final TestService service =
      TestService.start(Settings.on(store).with("upload.auth.admin-tokens", "root"));
  private static final Http http = service.http().as("root");

  @BeforeEach
  void emptyTheStore() {
    store.reset();
    store.put(KEY.toString(), CONTENT);
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
  }

  private static String seed(String name, int second) {
    String key =
        new Version(new FileName(name), KEY, 10, Instant.ofEpochSecond(second), "00000000")
            .objectKey();
    store.put(key, new byte[0]);
    return key;
  }

  /** Reads the level in pages of {@code limit}. */
  private static List<String> level(String prefix, int limit) {
    List<String> rows = new ArrayList<>();
    for (int before = -1; before < rows.size(); ) {
      before = rows.size();
      String after = rows.isEmpty() ? "" : rows.get(before - 1);
      http.get(
              "/files?delimiter=/&limit="
                  + limit
                  + "&prefix="
                  + Http.encode(prefix)
                  + "&after="
                  + Http.encode(after))
          .is(200)
          .lines()
          .forEach(
              row ->
                  rows.add(
                      row.has("prefix")
                          ? row.get("prefix").asString()
                          : row.get("name").asString()));
    }
    return rows;
  }

  @Test
  void aLevelHasEachFileAndFolderOnceHoweverItIsPaged() {
    Random random = new Random(1);
    List<String> segments = List.of("a", "a.b", "a0", "0", "@", "z", "é", "%", "n".repeat(260));
    Set<String> names = new HashSet<>();
    for (int i = 0; i < 150; i++) {
      names.add(
          random
              .ints(1 + random.nextInt(3), 0, segments.size())
              .mapToObj(segments::get)
              .collect(Collectors.joining("/")));
    }
    names.forEach(name -> seed(name, 0));
    // Pages of the store's listing then end before, among and after the versions of a name.
    for (int i = 0; i < 1100; i++) {
      for (String name : List.of("a/0" + i, "z/z" + i, "0", "a.b/a")) {
        names.add(name);
        seed(name, i);
      }
    }
    for (String prefix : List.of("", "a", "0/", "a.b/", "é/a", "%/", "none/")) {
      List<String> expected =
          names.stream()
              .filter(name -> name.startsWith(prefix))
              .map(
                  name ->
                      name.indexOf('/', prefix.length()) < 0
                          ? name
                          : name.substring(0, name.indexOf('/', prefix.length()) + 1))
              .distinct()
              .toList();
      assertThat(level(prefix, 1))
          .as(prefix)
          .containsExactlyInAnyOrderElementsOf(expected)
          .isEqualTo(level(prefix, 1000));
    }
  }

  @Test
  void aLargeFolderIsSkippedNotRead() {
    IntStream.range(0, 10_000).forEach(i -> seed("large/" + i, 0));
    seed("small", 0);
    assertThat(http.get("/files?delimiter=/").lines())
        .hasSize(2)
        .first()
        .hasToString("{\"prefix\":\"large/\"}");
    assertThat(store.calls(Op.LIST_OBJECTS)).isLessThanOrEqualTo(3);
    http.get("/files?delimiter=-").problem(400, "bad-parameter");
  }

  @Test
  void aNameIsDeletedOldestFirstAndItsContentAndFolderStay() {
    List<String> oldestFirst =
        IntStream.range(0, 1003).mapToObj(second -> seed("a", second)).toList();
    String below = seed("a/b", 0);
    List<String> deleted = new CopyOnWriteArrayList<>();
    store.after(Op.DELETE_OBJECT, call -> deleted.add(call.key()));
    store.inject(Op.DELETE_OBJECT, Fault.ERROR_500, 5, oldestFirst.get(500)::equals);
    http.delete("/files/a").is(503);
    assertThat(http.get("/files/a?versions&limit=1").lines().get(0).get("modified").asString())
        .isEqualTo(Instant.ofEpochSecond(1002).toString());
    http.delete("/files/a").is(204);
    assertThat(deleted).isEqualTo(oldestFirst);
    assertThat(store.keys()).containsExactlyInAnyOrder(KEY.toString(), below);
    http.get("/files/a").is(404);
  }
}
