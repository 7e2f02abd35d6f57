package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.hashdrop.testing.Bytes.MIB;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DownloadTest extends OnSharedService {
  private static final byte[] SMALL = Bytes.fresh(100);
  private static final byte[] LARGE = Bytes.fresh(45 * MIB + 3);
  private static final String ETAG = "\"" + Bytes.sha256(SMALL) + "\"";

  @Test
  void servesWhatAnotherToolPutInTheBucket() {
    String url = seed(SMALL, ".png");

    for (Answer answer : List.of(http.get(url), http.head(url, "Range", "bytes=0-1"))) {
      assertThat(answer.is(200).header("Content-Length")).isEqualTo("100");
      assertThat(answer.header("Content-Type")).isEqualTo("image/png");
      assertThat(answer.header("ETag")).isEqualTo(ETAG);
      assertThat(answer.header("Repr-Digest")).isEqualTo(Bytes.reprDigest(SMALL));
      assertThat(answer.header("Cache-Control")).isEqualTo("max-age=31536000, immutable");
    }
    assertThat(http.get(url).body()).isEqualTo(SMALL);
    assertThat(http.get(seed(new byte[0], "")).is(200).body()).isEmpty();
  }

  @Test
  void onlyContentKeysAreServed() {
    store.put("secret.txt", SMALL);
    store.put("names/a", SMALL);
    String url = seed(SMALL, ".png");

    for (String path :
        List.of(
            "/uploads/secret.txt",
            "/uploads/names/a",
            "/uploads/names%2Fa",
            url + "x",
            url.toUpperCase(Locale.ROOT),
            url + "/")) {
      http.get(path).problem(404, "not-found");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "bytes=0-1, 0, 1",
    "bytes=-5, 95, 99",
    "bytes=5-, 5, 99",
    "bytes=90-99999999999999999999, 90, 99",
    "bytes=-500, 0, 99",
    "BYTES=99-99, 99, 99"
  })
  void servesARange(String range, int first, int last) {
    Answer answer = http.get(seed(SMALL, ""), "Range", range, "If-Range", ETAG).is(206);

    assertThat(answer.header("Content-Range")).isEqualTo("bytes " + first + "-" + last + "/100");
    assertThat(answer.body()).isEqualTo(Arrays.copyOfRange(SMALL, first, last + 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"bytes=100-", "bytes=100-200", "bytes=-0", "bytes=99999999999999999999-"})
  void refusesARangePastTheEnd(String range) {
    Answer answer = http.get(seed(SMALL, ""), "Range", range);

    answer.problem(416, "range-not-satisfiable");
    assertThat(answer.header("Content-Range")).isEqualTo("bytes */100");
    assertThat(answer.header("Cache-Control")).isEqualTo("no-store");
  }

  @ParameterizedTest
  @ValueSource(strings = {"bytes=5-2", "bytes=-", "bytes=a-b", "items=0-1", "bytes=0-1,5-6"})
  void ignoresARangeThatItCannotUse(String range) {
    assertThat(http.get(seed(SMALL, ""), "Range", range).is(200).body()).isEqualTo(SMALL);
  }

  @Test
  void honoursConditions() {
    String url = seed(SMALL, "");
    String modified = http.head(url).header("Last-Modified");
    String longAgo = "Sun, 06 Nov 1994 08:49:37 GMT";

    assertThat(http.get(url, "If-None-Match", "\"x\", W/" + ETAG).is(304).header("ETag"))
        .isEqualTo(ETAG);
    http.get(url, "If-Modified-Since", modified).is(304);
    http.get(url, "If-Modified-Since", modified, "If-None-Match", "\"x\"").is(200);
    http.get(url, "If-Modified-Since", "yesterday").is(200);
    http.get(url, "If-Match", "*", "If-Unmodified-Since", longAgo).is(200);
    http.get(url, "If-Match", "W/" + ETAG).problem(412, "precondition-failed");
    http.get(url, "If-Unmodified-Since", longAgo).problem(412, "precondition-failed");
    http.get(url, "Range", "bytes=0-1", "If-Range", modified).is(206);
    for (String stale : List.of("\"x\"", "W/" + ETAG, longAgo)) {
      assertThat(http.get(url, "Range", "bytes=0-1", "If-Range", stale).is(200).body())
          .isEqualTo(SMALL);
    }
  }

  @Test
  void theSavedNameStaysText() {
    Answer answer =
        http.get(seed(SMALL, "") + "?filename=" + Http.encode("a, \"é\" я\r\nX: 1.txt"));

    assertThat(answer.header("Content-Disposition"))
        .isEqualTo(
            "attachment; filename=\"a, _e_ ___X: 1.txt\"; filename*=UTF-8''a%2C%20%22%C3%A9%22%20%D1%8F__X%3A%201.txt");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text/html", "image/svg+xml", "application/xhtml+xml", "video/x+xml"})
  void storedPagesAreSandboxed(String type) {
    String url = http.put("/files/page", SMALL, "Content-Type", type).get("url");

    for (String path : List.of(url, "/files/page", "/download/page")) {
      assertThat(http.get(path).header("Content-Security-Policy")).startsWith("sandbox;");
      assertThat(http.get(path).header("X-Content-Type-Options")).isEqualTo("nosniff");
    }
  }

  @Test
  void readsThatTheStoreCutsAreResumed() {
    String url = seed(LARGE, "");
    store.inject(Op.GET_OBJECT, Fault.CUT_RESPONSE, 8);

    assertThat(Bytes.sha256(http.get(url).body())).isEqualTo(Bytes.sha256(LARGE));
    assertThat(store.faultsInjected()).isEqualTo(8);
  }

  @Test
  void blocksThatArriveOutOfOrderGoOutInOrder() {
    String url = seed(LARGE, "");
    store.injectRandomly(3, 0.4, Set.of(Fault.DELAY));

    byte[] range = http.get(url, "Range", "bytes=7-").is(206).body();

    assertThat(Arrays.mismatch(range, 0, range.length, LARGE, 7, LARGE.length)).isEqualTo(-1);
    assertThat(store.faultsInjected()).isPositive();
  }

  @Test
  void theWindowGivesWayToAnUploadAndTheDownloadGoesOn() throws IOException {
    BufferBudget budget = service.bean(BufferBudget.class);
    try (InputStream download = http.stream(seed(LARGE, "")).body()) {
      await().until(() -> budget.used() > 8L * MIB);

      try (PartBuffer everything = budget.reserve(budget.largestBuffer())) {
        assertThat(Bytes.sha256(download)).isEqualTo(Bytes.sha256(LARGE));
        await().until(() -> budget.used() == everything.reserved());
      }
    }
  }

  @Test
  void aStoreThatStaysAwayDropsTheConnection() throws IOException {
    BufferBudget budget = service.bean(BufferBudget.class);
    String url = seed(LARGE, "");
    store.inject(Op.GET_OBJECT, Fault.CUT_RESPONSE, 1);

    // With no room for a window there is one stream, which reaches its cut only as the client
    // reads.
    try (PartBuffer unused = budget.reserve(budget.largestBuffer());
        InputStream download = http.stream(url).body()) {
      store.inject(Op.GET_OBJECT, Fault.ERROR_500, 1000);

      assertThatThrownBy(download::readAllBytes).isInstanceOf(IOException.class);
    }
  }

  @Test
  void clientsThatLeaveLeakNothing() throws IOException {
    String url = seed(LARGE, "");
    for (int i = 0; i < 30; i++) {
      try (Wire wire = service.wire()) {
        wire.request("GET", url).head().is(200);
      }
    }

    await()
        .atMost(Duration.ofSeconds(60))
        .until(() -> store.activeRequests() == 0 && http.metric("hashdrop_transfers") == 0);
    assertThat(Bytes.sha256(http.get(url).body())).isEqualTo(Bytes.sha256(LARGE));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 100, 9 * MIB})
  void damagedContentNeverArrivesWholeAndHealsOnTheNextUpload(int size) throws IOException {
    byte[] content = Bytes.fresh(size);
    byte[] damaged = content.clone();
    damaged[size / 2] ^= 1;
    store.put(Bytes.sha256(content), damaged);

    try (Wire wire = service.wire()) {
      wire.request("GET", "/uploads/" + Bytes.sha256(content)).head().is(200);
      assertThat(wire.input().readAllBytes().length).isLessThan(size);
    }

    assertStored(http.put("/uploads", content).json(), content, "");
    assertThat(store.keys()).containsExactly(Bytes.sha256(content));
  }

  @Test
  void damageThatNobodyHasSeenHealsByLengthOrOnRequest() {
    store.put(Bytes.sha256(SMALL), new byte[99]);
    assertStored(
        http.put("/uploads", SMALL, "Repr-Digest", Bytes.reprDigest(SMALL)).json(), SMALL, "");

    store.put(Bytes.sha256(SMALL), new byte[100]);
    assertStored(http.put("/uploads?repair=true", SMALL).json(), SMALL, "");
  }

  @Test
  void aRepairCannotRelabelContent() {
    String url = http.put("/uploads", SMALL, "Content-Type", "image/png").get("url");

    http.put("/uploads?repair", SMALL, "Content-Type", "text/html").is(200);

    assertThat(http.get(url).header("Content-Type")).isEqualTo("image/png");
  }

  @Test
  void servesSlicesOfANamedFile() {
    http.put("/files/dir/a%20b.bin", SMALL).is(200);
    String slice = "/download?fileName=dir/a+b.bin&chunkSize=60&offset=";

    assertThat(http.get(slice + 0).is(200).body()).isEqualTo(Arrays.copyOfRange(SMALL, 0, 60));
    assertThat(http.get(slice + 60).is(200).body()).isEqualTo(Arrays.copyOfRange(SMALL, 60, 100));
    http.get(slice + 100).is(204);
    assertThat(http.get(slice + "x").problem(400, "bad-parameter")).contains("offset");
    assertThat(http.get(slice + "-1").problem(400, "bad-parameter")).contains("offset");
    assertThat(http.get("/download?fileName=a&offset=0").problem(400, "bad-parameter"))
        .contains("chunkSize");
    http.get("/download?fileName=other&offset=0&chunkSize=1").problem(404, "not-found");
  }
}
