package org.hashdrop.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.ByteArrayInputStream;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What the service needs of a store, tried through the service. The bucket may hold other things,
 * so each test uses content and names of its own.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class StoreContract {
  private final Random random = new SecureRandom();
  private Settings settings;
  private TestService service;
  private Http http;
  private Bucket bucket;

  /** Starts the store if need be, and says how to reach it. */
  abstract Settings settings() throws Exception;

  @BeforeAll
  void startService() throws Exception {
    settings =
        settings().with("upload.auth.admin-tokens", "admin").with("upload.activity.keep", "1d");
    start();
  }

  private void start() {
    service = TestService.start(settings);
    http = service.http().as("admin");
    bucket = service.bean(Bucket.class);
  }

  @AfterAll
  void stopService() throws Exception {
    if (service != null) {
      service.close();
    }
    stopStore();
  }

  void stopStore() throws Exception {}

  TestService service() {
    return service;
  }

  private byte[] content(int size) {
    return Bytes.of(size, random.nextLong());
  }

  private void assertReadsBack(Answer receipt, byte[] content) {
    assertThat(receipt.is(200).get("sha256")).isEqualTo(Bytes.sha256(content));
    assertThat(Arrays.mismatch(http.get(receipt.get("url")).body(), content)).isEqualTo(-1);
  }

  private List<String> unfinished() {
    Stream<String> open = service.bean(Multiparts.class).list("").map(each -> each.upload().key());
    return Stream.concat(open, bucket.list("tmp/").map(StoredObject::key)).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, PART, PART + 1, 3 * PART + 7})
  void keepsExactBytesAndTheirType(int size) {
    byte[] content = content(size);
    List<String> before = unfinished();

    Answer receipt =
        http.putChunked(
            "/uploads/a.contract", new ByteArrayInputStream(content), "Content-Type", "video/mp4");

    assertReadsBack(receipt, content);
    assertThat(http.head(receipt.get("url")).header("Content-Type")).isEqualTo("video/mp4");
    assertThat(http.put("/uploads/b.contract", content).get("duplicate")).isEqualTo("true");
    assertThat(unfinished()).isSubsetOf(before);
  }

  @Test
  void servesRangesAcrossParts() {
    byte[] content = content(PART + 100);

    Answer range =
        http.get(
            http.put("/uploads", content).get("url"),
            "Range",
            "bytes=" + (PART - 3) + "-" + (PART + 2));

    assertThat(range.is(206).body()).isEqualTo(Arrays.copyOfRange(content, PART - 3, PART + 3));
  }

  @Test
  void anAbortedUploadLeavesNothing() {
    byte[] claimed = content(2 * PART);
    List<String> before = unfinished();

    http.put("/uploads", content(2 * PART), "Repr-Digest", Bytes.reprDigest(claimed))
        .problem(422, "digest-mismatch");

    http.get("/uploads/" + Bytes.sha256(claimed)).is(404);
    assertThat(unfinished()).isSubsetOf(before);
  }

  @Test
  void keepsAnyNameAndAllItsVersions() {
    String folder = Workspace.newId() + "/";
    List<String> names =
        Stream.of(
                "a",
                "a/b",
                "A",
                "s p+a&c=e#?%",
                "${x}{{y}}<z>",
                "back\\slash\nline",
                "é😀",
                "x".repeat(255),
                "%".repeat(255))
            .map(folder::concat)
            .toList();
    byte[] newest = content(20);
    for (String name : names) {
      http.put("/files/" + Http.encode(name), content(10)).is(200);
      http.put("/files/" + Http.encode(name), newest).is(200);
    }

    assertThat(http.get("/files?prefix=" + folder).lines())
        .map(row -> row.get("name").asString())
        .containsExactlyInAnyOrderElementsOf(names);
    for (String name : names) {
      assertThat(http.get("/files/" + Http.encode(name)).body()).as(name).isEqualTo(newest);
      assertThat(http.get("/files/" + Http.encode(name) + "?versions").lines()).hasSize(2);
    }
  }

  @Test
  void listsInOrderFromAnyKey() {
    List<String> keys =
        IntStream.range(0, 5)
            .mapToObj(i -> http.put("/uploads", content(9)).get("key"))
            .sorted()
            .toList();

    List<String> listed =
        service
            .bean(Contents.class)
            .list(keys.get(0), 2)
            .map(each -> each.key().toString())
            .toList();

    assertThat(listed)
        .isSorted()
        .doesNotHaveDuplicates()
        .containsAll(keys.subList(1, 5))
        .doesNotContain(keys.get(0));
  }

  @Test
  void deletedContentIsGone() {
    String name = "/files/" + Workspace.newId();
    String url = http.put(name, content(10)).get("url");

    http.delete(url).is(204);

    http.get(url).problem(404, "not-found");
    http.get(name).problem(410, "gone");
  }

  @Test
  void resumesATusUploadAcrossParts() {
    byte[] content = content(2 * PART + 5);
    String url =
        http.send(
                "POST",
                "/tus",
                new byte[0],
                "Tus-Resumable",
                "1.0.0",
                "Upload-Length",
                "" + content.length)
            .is(201)
            .header("Location");
    int[] cuts = {0, 1000, PART + 1000, content.length};
    for (int i = 0; i < 3; i++) {
      byte[] piece = Arrays.copyOfRange(content, cuts[i], cuts[i + 1]);
      http.send(
              "PATCH",
              url,
              piece,
              "Tus-Resumable",
              "1.0.0",
              "Upload-Offset",
              "" + cuts[i],
              "Content-Type",
              "application/offset+octet-stream")
          .is(204);
    }

    assertReadsBack(http.get(url), content);
  }

  @Test
  void assemblesChunks() {
    byte[] content = content(PART + 200);
    String name = Workspace.newId();
    BiFunction<Integer, byte[], Answer> send =
        (number, bytes) ->
            http.post(
                "/upload",
                new Form()
                    .file("chunk", "blob", bytes)
                    .field("fileName", name)
                    .field("chunkNumber", number)
                    .field("totalChunks", 2));

    assertThat(send.apply(1, Arrays.copyOfRange(content, 100, content.length)).get("complete"))
        .isEqualTo("false");

    assertReadsBack(send.apply(0, Arrays.copyOf(content, 100)), content);
  }

  @Test
  void searchesItsActivityByTimeAndThroughAnIndex() {
    String name = "contract/" + UUID.randomUUID();
    String since = "/activity?since=" + Instant.now() + "&prefix=" + name;
    String key = http.put("/files/" + name, content(9)).is(200).get("key");
    http.delete("/files/" + name).is(204);

    eventually(
        () ->
            assertThat(http.get(since).is(200).lines())
                .map(entry -> entry.get("action").asString() + " " + entry.get("key").asString())
                .containsExactly("deleted " + key, "stored " + key));
    eventually(() -> assertThat(http.get(since + "&action=deleted").is(200).lines()).hasSize(1));
  }

  /**
   * Last, since it starts the service anew. That start tries whether the store refuses a late
   * DELETE.
   */
  @Test
  @Order(Integer.MAX_VALUE)
  void collectsContentOnceItsLastNameIsDeleted() {
    service.close();
    settings.with("upload.collect", true).with("upload.collect-trust-listings", true);
    start();
    String folder = "/files/" + Workspace.newId() + "/";
    for (byte[] content : List.of(content(10), content(2 * PART + 1))) {
      List<String> names = List.of(folder + "a", folder + Http.encode("s p+é/" + "%".repeat(255)));
      List<Answer> receipts = names.stream().map(name -> http.put(name, content)).toList();

      http.delete(names.get(0)).is(204);
      assertReadsBack(receipts.get(1), content);
      http.delete(names.get(1)).is(204);

      http.get(receipts.get(0).get("url")).is(404);
      assertThat(bucket.list("holds/" + Bytes.sha256(content))).isEmpty();
    }
    bucket.delete(HoldsInForce.RECORD);
  }
}
