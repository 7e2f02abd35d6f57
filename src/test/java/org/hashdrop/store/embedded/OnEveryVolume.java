package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hashdrop.store.embedded.RunningStore.BUCKET;
import static org.hashdrop.store.embedded.RunningStore.PART;
import static org.hashdrop.store.embedded.RunningStore.answer;
import static org.hashdrop.store.embedded.RunningStore.assertRefused;
import static org.hashdrop.store.embedded.RunningStore.bytes;
import static org.hashdrop.store.embedded.RunningStore.tree;

import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.hashdrop.content.Sha256;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/** What must hold wherever the embedded store keeps its files. */
abstract class OnEveryVolume {
  static final String CONTENT = Sha256.ofText("hello").hex() + ".txt";
  static final String STAGED = "tmp/staged/1/data";
  static final List<String> EMPTY =
      List.of(
          ".hashdrop",
          ".hashdrop/format",
          ".hashdrop/metadata",
          ".hashdrop/uploads",
          ".hashdrop/work");

  @TempDir Path temp;
  RunningStore store;

  abstract EmbeddedSettings settings();

  /** The store's directory, as this machine sees it. */
  abstract Path root();

  @BeforeEach
  void start() {
    store = new RunningStore(temp.resolve("data"), settings());
  }

  @AfterEach
  void stop() {
    store.close();
  }

  @Test
  void contentIsAPlainFileAndChangesFromOutsideAreSeen() throws IOException {
    store.put(CONTENT, "hello", "text/plain");
    assertThat(root().resolve(CONTENT)).hasContent("hello");
    var before = store.head(CONTENT);
    assertThat(before.contentType()).isEqualTo("text/plain");

    Files.writeString(root().resolve(CONTENT), "damaged");
    assertThat(store.get(CONTENT)).asString(UTF_8).isEqualTo("damaged");
    assertThat(
            store
                .s3
                .getObjectAsBytes(r -> r.bucket(BUCKET).key(CONTENT).range("bytes=2-4"))
                .asUtf8String())
        .isEqualTo("mag");
    assertRefused(
        416,
        "InvalidRange",
        () -> store.s3.getObjectAsBytes(r -> r.bucket(BUCKET).key(CONTENT).range("bytes=7-")));
    assertRefused(
        412,
        "PreconditionFailed",
        () -> store.s3.getObjectAsBytes(r -> r.bucket(BUCKET).key(CONTENT).ifMatch(before.eTag())));

    String copiedIn = Sha256.ofText("damaged").hex();
    Files.move(root().resolve(CONTENT), root().resolve(copiedIn));
    Files.writeString(root().resolve("notes.txt"), "not an object");
    Files.createDirectory(root().resolve("lost+found"));
    assertRefused(404, "NoSuchKey", () -> store.get(CONTENT));
    assertThat(store.head(copiedIn).contentType()).isEqualTo("application/octet-stream");
    assertThat(store.list("", 1000)).containsExactly(copiedIn);
  }

  @Test
  void everyKeyHasItsOwnPortableFileAndListsInByteOrder() throws IOException {
    String piece = "x".repeat(150);
    List<String> keys =
        Stream.of(
                "a",
                "a/b",
                "a!",
                "A",
                "a.object",
                "a.object/b",
                "a/",
                "a/../../../b",
                "\u00e9",
                "e\u0301",
                "\uff5e",
                "\ud83d\ude00",
                "con",
                "nul.txt/a",
                "end.",
                "a b+c%2F&<>\"?#",
                "=me",
                ".hashdrop/format",
                CONTENT,
                CONTENT + "/a",
                piece,
                piece + "/a",
                piece + "!",
                piece + "a",
                piece.substring(1) + "/a",
                "\u65e5".repeat(339) + "a")
            .map(name -> "names/" + name)
            .sorted((a, b) -> Arrays.compareUnsigned(a.getBytes(UTF_8), b.getBytes(UTF_8)))
            .toList();
    keys.forEach(key -> store.put(key, key.getBytes(UTF_8)));

    assertThat(store.list("", 4)).isEqualTo(keys);
    assertThat(store.list("names/" + piece, 2)).hasSize(4);
    assertThat(tree(root())).allMatch(path -> path.matches("[a-z0-9=+@._/-]+"));
    var grouped =
        store.s3.listObjectsV2Paginator(
            r -> r.bucket(BUCKET).prefix("names/a").delimiter("/").maxKeys(1));
    assertThat(grouped.commonPrefixes().stream().map(CommonPrefix::prefix))
        .containsExactly("names/a.object/", "names/a/");
    for (String key : keys) {
      assertThat(store.get(key)).asString(UTF_8).isEqualTo(key);
      store.delete(key);
    }
    assertThat(tree(root())).isEqualTo(EMPTY);
    assertRefused(400, "KeyTooLongError", () -> store.put("x".repeat(1025), new byte[0]));
  }

  @Test
  void partsInAnyOrderBecomeContentWithoutBeingCopied() throws IOException {
    byte[][] parts = {bytes(PART, 1), bytes(PART, 2), bytes(7, 3)};
    String id = store.begin(STAGED);
    var second = store.part(STAGED, id, 2, parts[1]);
    var third = store.part(STAGED, id, 3, parts[2]);
    stop();
    start();
    var first = store.part(STAGED, id, 1, parts[0]);
    Object written = inode(data(id));
    assertThat(store.s3.listMultipartUploads(r -> r.bucket(BUCKET).prefix("tmp/")).uploads())
        .singleElement()
        .satisfies(
            upload ->
                assertThat(upload.initiated())
                    .isBetween(Instant.now().minusSeconds(600), Instant.now()));

    store.complete(STAGED, id, first, second, third);
    assertThat(store.head(STAGED).contentType()).isEqualTo("video/mp4");
    store.copy(STAGED, CONTENT, "text/csv");
    store.copy(STAGED, CONTENT, "text/html");
    store.delete(STAGED);

    assertThat(inode(root().resolve(CONTENT))).isEqualTo(written);
    assertThat(store.get(CONTENT)).isEqualTo(Bytes.concat(parts));
    assertThat(store.head(CONTENT).contentType()).isEqualTo("text/html");
    store.delete(CONTENT);
    assertThat(tree(root())).isEqualTo(EMPTY);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aRewrittenPartHasANewETagAndItsNewBytesCount(int growth) throws IOException {
    String id = store.begin(STAGED);
    var stale = store.part(STAGED, id, 1, bytes(PART, 1));
    var last = store.part(STAGED, id, 2, bytes(9, 2));
    byte[] again = bytes(PART + growth, 3);
    var fresh = store.part(STAGED, id, 1, again);

    assertRefused(400, "InvalidPart", () -> store.complete(STAGED, id, stale, last));
    store.complete(STAGED, id, fresh, last);

    assertThat(store.get(STAGED)).isEqualTo(Bytes.concat(again, bytes(9, 2)));
    assertRefused(404, "NoSuchUpload", () -> store.part(STAGED, id, 3, bytes(PART, 4)));
    store.delete(STAGED);
    assertThat(tree(root())).isEqualTo(EMPTY);
  }

  @Test
  void aStalledPartCannotChangeTheFinishedObject() throws IOException {
    String id = store.begin(STAGED);
    try (Socket stalled = store.beginPut(STAGED, id, 1 << 20)) {
      stalled.getOutputStream().write(new byte[1 << 19]);
      await().atMost(Duration.ofMinutes(1)).until(() -> Files.size(data(id)) > 0);
      store.complete(STAGED, id, store.part(STAGED, id, 1, bytes(1 << 20, 1)));
      stalled.getOutputStream().write(new byte[1 << 19]);
      assertThat(answer(stalled)).contains("NoSuchUpload");
    }
    assertThat(store.get(STAGED)).isEqualTo(bytes(1 << 20, 1));
  }

  @Test
  void aPartCanBeCopiedFromARangeAndUnusedPartsAreLeftOut() {
    store.put(CONTENT, "hello", "text/plain");
    String id = store.begin(STAGED);
    String eTag =
        store
            .s3
            .uploadPartCopy(
                r ->
                    r.sourceBucket(BUCKET)
                        .sourceKey(CONTENT)
                        .copySourceRange("bytes=1-3")
                        .destinationBucket(BUCKET)
                        .destinationKey(STAGED)
                        .uploadId(id)
                        .partNumber(1))
            .copyPartResult()
            .eTag();
    store.part(STAGED, id, 2, bytes(9, 1));
    store.part(STAGED, id, 10_000, bytes(9, 2));
    store.complete(STAGED, id, CompletedPart.builder().partNumber(1).eTag(eTag).build());
    assertThat(store.get(STAGED)).asString(UTF_8).isEqualTo("ell");
  }

  @Test
  void aShortOrAlteredBodyBecomesNothing() throws IOException {
    String id = store.begin(STAGED);
    for (String uploadId : Arrays.asList(null, id)) {
      try (Socket socket = store.beginPut(STAGED, uploadId, 300_000)) {
        socket.getOutputStream().write(new byte[299_999]);
        socket.shutdownOutput();
        assertThat(answer(socket)).startsWith("HTTP/1.1 400");
      }
    }
    RequestBody body = RequestBody.fromBytes(bytes(300_000, 1));
    String md5 = Base64.getEncoder().encodeToString(new byte[16]);
    assertRefused(
        400,
        "BadDigest",
        () -> store.s3.putObject(r -> r.bucket(BUCKET).key(STAGED).contentMD5(md5), body));
    assertRefused(
        400,
        "BadDigest",
        () ->
            store.s3.putObject(r -> r.bucket(BUCKET).key(STAGED).checksumCRC32C("AAAAAA=="), body));
    assertRefused(
        400,
        "BadDigest",
        () ->
            store.s3.uploadPart(
                r ->
                    r.bucket(BUCKET)
                        .key(STAGED)
                        .uploadId(id)
                        .partNumber(1)
                        .checksumCRC32C("AAAAAA=="),
                body));

    assertThat(store.s3.listParts(r -> r.bucket(BUCKET).key(STAGED).uploadId(id)).parts())
        .isEmpty();
    assertThat(data(id)).isEmptyFile();
    store.abort(STAGED, id);
    assertThat(tree(root())).isEqualTo(EMPTY);
  }

  @Test
  void removingEmptyDirectoriesNeverFailsAWriter() throws Exception {
    List<Callable<Object>> writers = new ArrayList<>();
    for (int writer = 0; writer < 4; writer++) {
      String key = "tmp/chunks/shared/" + writer;
      writers.add(
          Executors.callable(
              () -> {
                for (int round = 0; round < 20; round++) {
                  store.put(key, "chunk", "text/plain");
                  store.delete(key);
                }
              }));
    }
    ExecutorService pool = Executors.newFixedThreadPool(writers.size());
    try {
      for (Future<Object> writer : pool.invokeAll(writers)) {
        writer.get();
      }
    } finally {
      pool.shutdown();
    }
    assertThat(tree(root())).isEqualTo(EMPTY);
  }

  @Test
  void leftoversOfACrashGoAtStart() throws IOException {
    String halfAborted = store.begin(STAGED);
    store.part(STAGED, halfAborted, 1, bytes(9, 1));
    store.put("tmp/tus/1/state", "state", "text/plain");
    stop();
    Files.delete(data(halfAborted).resolveSibling("upload"));
    Files.delete(root().resolve("tmp/tus/1/state.object"));
    Files.writeString(root().resolve(".hashdrop/work/half"), "writ");
    Path dropped = Files.createDirectories(temp.resolve("data/drop/empty"));

    start();

    assertThat(tree(root())).isEqualTo(EMPTY);
    assertThat(dropped).isDirectory();
  }

  private Path data(String uploadId) {
    return root().resolve(".hashdrop/uploads/" + uploadId + "/data");
  }

  private static Object inode(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }
}
