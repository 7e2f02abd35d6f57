package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.store.embedded.RunningStore.BUCKET;
import static org.hashdrop.store.embedded.RunningStore.LOCAL;
import static org.hashdrop.store.embedded.RunningStore.assertRefused;

import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sha256;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.model.S3Exception;

class LocalStoreTest extends OnEveryVolume {
  @Override
  EmbeddedSettings settings() {
    return LOCAL;
  }

  @Override
  Path root() {
    return temp.resolve("data/store");
  }

  @Test
  void theLayoutIsTheDocumentedOne() throws IOException {
    store.put(CONTENT, "hello", "text/plain");
    store.put("names/scans/Caf\u00e9.pdf/@1", new byte[0]);
    store.put("x".repeat(151), new byte[0]);

    assertThat(root().resolve(".hashdrop/format")).hasContent("hashdrop embedded store 1");
    assertThat(root().resolve(".hashdrop/metadata/" + CONTENT))
        .hasContent("content-type: text/plain");
    assertThat(root().resolve("names/scans/=inqwnq5jfzygizq/@1.object")).isEmptyFile();
    assertThat(root().resolve("+" + "pb4hq6dy".repeat(30) + "/x.object")).isEmptyFile();
    assertThat(root().resolve(".hashdrop/metadata/names")).doesNotExist();
  }

  @Test
  void noKeyLeavesTheDirectory() {
    for (String key :
        List.of("../drop/a", "/etc/a", "a/../../b", "./a", "..\\a", ".hashdrop/format", "c:/a")) {
      Path file = root().resolve(KeyPaths.file(key));
      assertThat(file.normalize()).isEqualTo(file);
      assertThat(file.startsWith(root()) && !file.startsWith(root().resolve(".hashdrop")))
          .as(key)
          .isTrue();
    }
  }

  @Test
  void aRequestWithoutTheKeysIsRefused() throws Exception {
    store.put(CONTENT, "hello", "text/plain");
    var request =
        HttpRequest.newBuilder(store.server.endpoint().resolve("/store/" + CONTENT)).build();
    assertThat(
            HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.discarding())
                .statusCode())
        .isEqualTo(403);
  }

  @Test
  void aDirectoryOfSeveralWindowsListsWholeAndShowsPutsBetweenPages() throws IOException {
    TreeSet<String> keys = new TreeSet<>();
    for (int i = 0; i < 4000; i++) {
      keys.add(Sha256.ofText("file " + i).hex());
    }
    for (String key : keys) {
      Files.createFile(root().resolve(key));
    }
    List<String> listed = new ArrayList<>();
    for (var page : store.s3.listObjectsV2Paginator(r -> r.bucket(BUCKET))) {
      page.contents().forEach(object -> listed.add(object.key()));
      String next = keys.higher(listed.get(listed.size() - 1));
      if (next != null) {
        store.put(next + ".new", new byte[0]);
        store.delete(next);
        keys.add(next + ".new");
        keys.remove(next);
      }
    }
    assertThat(listed).isEqualTo(List.copyOf(keys));
  }

  @Test
  void aListingShowsAKeyThatIsBeingReplacedByALargerOne() throws Exception {
    IntFunction<String> key = n -> "tmp/tus/1/tail-%06d".formatted(n);
    store.put(key.apply(0), new byte[0]);
    var writer =
        CompletableFuture.runAsync(
            () -> {
              for (int n = 1; n < 150; n++) {
                store.put(key.apply(n), new byte[0]);
                store.delete(key.apply(n - 1));
              }
            });
    do {
      assertThat(store.list("tmp/tus/1/", 1000)).isNotEmpty();
    } while (!writer.isDone());
    writer.get();
  }

  @Test
  void aStoreWhoseDirectoryIsGoneIsNotReady() throws IOException {
    Files.move(root(), temp.resolve("elsewhere"));
    assertThatThrownBy(() -> store.s3.headBucket(r -> r.bucket(BUCKET)))
        .isInstanceOfSatisfying(S3Exception.class, e -> assertThat(e.statusCode()).isEqualTo(503));
    assertRefused(500, "InternalError", () -> store.put(CONTENT, new byte[1]));
    assertThat(root()).doesNotExist();
  }

  @Test
  void aSecondStoreOnTheDirectoryIsRefusedHereAndInAnotherProcess() throws Exception {
    Path dataDir = temp.resolve("data");
    assertThatThrownBy(() -> EmbeddedStore.start(dataDir, LOCAL))
        .isInstanceOf(SetupException.class)
        .hasMessageStartingWith("Another Hashdrop is using");

    Process other =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                OtherProcess.class.getName(),
                dataDir.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(other.getInputStream().readAllBytes())
        .asString(UTF_8)
        .contains("Another Hashdrop is using");
    assertThat(other.waitFor()).isEqualTo(1);
  }

  @Test
  void anUnusableDirectoryOrAnUnknownFormatIsNamed() throws IOException {
    Path file = Files.writeString(temp.resolve("file"), "");
    assertThatThrownBy(() -> EmbeddedStore.start(file, LOCAL))
        .isInstanceOf(SetupException.class)
        .hasMessageContaining(file + " is not a directory");

    Path newer = Files.createDirectories(temp.resolve("newer/store/.hashdrop"));
    Files.writeString(newer.resolve("format"), "hashdrop embedded store 2\n");
    assertThatThrownBy(() -> EmbeddedStore.start(temp.resolve("newer"), LOCAL))
        .isInstanceOf(SetupException.class)
        .hasMessageContaining("cannot read");
    assertThat(RunningStore.tree(newer)).containsExactly("format");
  }

  static final class OtherProcess {
    private OtherProcess() {}

    public static void main(String[] args) {
      EmbeddedStore.start(Path.of(args[0]), new EmbeddedSettings(null, null, null)).close();
    }
  }
}
