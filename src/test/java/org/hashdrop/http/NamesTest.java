package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Sha256;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class NamesTest extends OnSharedService {
  static Stream<String> awkwardNames() {
    return Stream.of(
        "a b",
        "${x}",
        "{{x}}",
        "#?%+&;=",
        "%2F",
        "back\\slash",
        "new\nline",
        "😀",
        "@home/@7",
        "x".repeat(255),
        "%".repeat(255),
        "a/b/c.TXT",
        "...",
        "<b>&amp;");
  }

  @ParameterizedTest
  @MethodSource("awkwardNames")
  void aNameComesBackExactly(String name) {
    byte[] content = Bytes.fresh(10);

    assertThat(http.put("/files/" + Http.encode(name), content).is(200).get("name"))
        .isEqualTo(name);

    assertThat(http.get("/files/" + Http.encode(name)).body()).isEqualTo(content);
    assertThat(http.get("/download/" + Http.encode(name)).header("Content-Disposition"))
        .startsWith("attachment;");
    assertThat(column(http.get("/files?prefix=" + Http.encode(name)), "name"))
        .containsExactly(name);
  }

  @Test
  void everyVersionIsKeptNewestFirst() {
    byte[] first = Bytes.fresh(10);
    byte[] second = Bytes.fresh(20);
    Stream.of(first, second, second).forEach(content -> http.put("/files/a", content).is(200));
    http.put("/files/a/b", first).is(200);

    Answer newest = http.get("/files/a");

    assertThat(newest.body()).isEqualTo(second);
    assertThat(newest.header("Cache-Control")).contains("no-cache");
    http.get("/files/a", "If-None-Match", newest.header("ETag")).is(304);
    assertThat(column(http.get("/files/a?versions"), "size")).containsExactly("20", "20", "10");
    assertThat(column(http.get("/files"), "name")).containsExactly("a", "a/b");
    http.get("/files/b?versions").problem(404, "not-found");
  }

  @Test
  void aWriteCanBeConditional() {
    byte[] content = Bytes.fresh(10);

    http.put("/files/a", content, "If-None-Match", "*").is(200);
    http.put("/files/a", new byte[1], "If-None-Match", "*").problem(412, "precondition-failed");
    http.put("/files/a", new byte[1], "If-Match", "\"other\"").problem(412, "precondition-failed");

    assertThat(http.get("/files/a").body()).isEqualTo(content);
  }

  @ParameterizedTest
  @ValueSource(strings = {"../x", "a/../../x", "a%2F..%2F..%2Fx", "%2E%2E/x", "a//b", "a/", ""})
  void aNameCannotReachOutside(String path) throws IOException {
    try (Wire wire = service.wire()) {
      assertThat(wire.request("PUT", "/files/" + path, "Content-Length: 0").answer().status())
          .isEqualTo(400);
    }
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void namesHaveALimit() {
    IntFunction<String> ofLength =
        length -> "/files/" + ("d".repeat(99) + "/").repeat(8) + "f".repeat(length - 800);

    http.put(ofLength.apply(FileName.MAX_BYTES - 1), new byte[1]).is(200);
    http.put(ofLength.apply(FileName.MAX_BYTES), new byte[1]).is(200);
    assertThat(
            http.put(ofLength.apply(FileName.MAX_BYTES + 1), new byte[1]).problem(400, "bad-name"))
        .contains("850");
  }

  @Test
  void namesArePagedOnceEachHoweverManyVersionsTheyHave() {
    String key = Bytes.sha256(new byte[0]);
    List<String> names = IntStream.range(0, 1500).mapToObj("n%04d"::formatted).toList();
    names.forEach(
        name -> store.put("names/" + name + "/@7ff9000000000000aaaaaaaa-0-" + key, new byte[0]));
    IntStream.range(0, 1200)
        .forEach(
            i ->
                store.put(
                    "names/n0990/@7ff90000000%05daaaaaaaa-0-%s".formatted(i, key), new byte[0]));
    store.put("names/not ours.txt", new byte[0]);

    assertThat(column(http.get("/files"), "name")).isEqualTo(names);
    assertThat(column(http.get("/files?prefix=n099&after=n0990&limit=2"), "name"))
        .containsExactly("n0991", "n0992");
  }

  @Test
  void contentIsListedInPagesWithoutWhatIsNotContent() {
    List<String> keys = seedKeys(2500);
    Stream.of("README", "a/b", "zebra", "names/x").forEach(key -> store.put(key, new byte[0]));

    assertThat(column(http.get("/uploads"), "key")).isEqualTo(keys);
    assertThat(column(http.get("/uploads?limit=3&after=" + keys.get(9)), "key"))
        .isEqualTo(keys.subList(10, 13));
    assertThat(http.get("/uploads?limit=x").problem(400, "bad-parameter")).contains("limit");
  }

  @Test
  void aListingIsFetchedOnlyAsFarAsItIsRead() throws IOException {
    seedKeys(120_000);
    try (Wire wire = service.wire()) {
      wire.request("GET", "/uploads").head().is(200);
    }

    await().atMost(Duration.ofSeconds(60)).until(() -> http.metric("hashdrop_transfers") == 0);
    assertThat(store.calls(Op.LIST_OBJECTS)).isLessThan(60);
  }

  @Test
  void aListingThatFailsMidwayDoesNotLookWhole() throws IOException {
    seedKeys(1500);
    store.after(Op.LIST_OBJECTS, call -> store.inject(Op.LIST_OBJECTS, Fault.ERROR_500, 100));

    try (InputStream listing = http.stream("/uploads").body()) {
      assertThatThrownBy(listing::readAllBytes).isInstanceOf(IOException.class);
    }
  }

  @Test
  void overHttp10AFailedListingEndsInAnError() throws IOException {
    seedKeys(1500);
    store.after(Op.LIST_OBJECTS, call -> store.inject(Op.LIST_OBJECTS, Fault.ERROR_500, 100));

    try (Wire wire = service.wire()) {
      wire.write(Bytes.utf8("GET /uploads HTTP/1.0\r\n\r\n")).head().is(200);
      assertThat(new String(wire.input().readAllBytes(), UTF_8).lines())
          .last()
          .asString()
          .contains("store-unavailable");
    }
  }

  private static List<String> seedKeys(int count) {
    List<String> keys =
        IntStream.range(0, count).mapToObj(i -> Sha256.ofText("" + i).hex()).sorted().toList();
    keys.forEach(key -> store.put(key, new byte[0]));
    return keys;
  }

  private static List<String> column(Answer listing, String field) {
    assertThat(listing.is(200).header("Content-Type")).isEqualTo("application/x-ndjson");
    return listing.lines().stream().map(row -> row.get(field).asString()).toList();
  }
}
