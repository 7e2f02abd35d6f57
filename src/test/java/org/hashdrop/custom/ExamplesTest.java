package org.hashdrop.custom;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the files in examples/routes as they are shipped. */
@Tag("restarts")
class ExamplesTest {
  @TempDir private Path folder;
  private final StrictS3 store = StrictS3.start();

  @AfterEach
  void stop() {
    store.close();
  }

  private Settings example(String name) throws IOException {
    Path routes = Files.createDirectory(folder.resolve("routes"));
    Files.copy(Path.of("examples/routes", name + ".yaml"), routes.resolve(name + ".yaml"));
    return Settings.on(store)
        .with("upload.routes-dir", routes)
        .with("upload.events.uri", "direct:" + name);
  }

  private void awaitEmptyOutbox() {
    eventually(() -> assertThat(store.keys("outbox/")).isEmpty());
  }

  @Test
  void unzip() throws IOException {
    byte[] large = Bytes.fresh(Bytes.PART + 1);
    byte[] small = Bytes.fresh(9);
    byte[] inner = ZipReaderTest.zip(UTF_8, Map.of("deep.txt", small));
    String hostile = "${exchangeId} {{x}} $simple{body}.txt";
    byte[] zip =
        ZipReaderTest.zip(
            UTF_8,
            Map.of(
                "docs/",
                new byte[0],
                "docs/large.bin",
                large,
                "empty",
                new byte[0],
                "../../etc/passwd",
                small,
                "n".repeat(900),
                small,
                hostile,
                small,
                "inner.zip",
                inner));
    try (TestService service = TestService.start(example("unzip"))) {
      Http http = service.http();
      http.put("/files/in/a.zip", zip).is(200);
      http.put("/uploads/b.ZIP", inner).is(200);
      http.put("/uploads/cut.zip", Arrays.copyOf(inner, 45)).is(200);
      http.put("/uploads/plain.txt", small).is(200);
      awaitEmptyOutbox();

      assertThat(http.get("/files").lines())
          .extracting(row -> row.get("name").asString())
          .containsExactlyInAnyOrder(
              "in/a.zip",
              "in/a.zip/docs/large.bin",
              "in/a.zip/empty",
              "in/a.zip/etc/passwd",
              "in/a.zip/" + hostile,
              "in/a.zip/inner.zip",
              "b.ZIP/deep.txt");
      assertThat(http.get("/files/in/a.zip/docs/large.bin").body()).isEqualTo(large);
      assertThat(http.get("/files/" + Http.encode("in/a.zip/" + hostile)).body()).isEqualTo(small);
      assertThat(http.get("/files/in/a.zip/etc/passwd").body()).isEqualTo(small);
      assertThat(http.get("/files/in/a.zip/inner.zip").body()).isEqualTo(inner);
      assertThat(http.get("/files/b.ZIP/deep.txt").body()).isEqualTo(small);
      service.awaitRest();
    }
  }

  @Test
  void copyToDirectory() throws IOException {
    Path copies = folder.resolve("copies");
    try (TestService service =
        TestService.start(example("copy-to-directory").with("copy.directory", copies))) {
      byte[] bytes = Bytes.fresh(Bytes.PART + 1);
      String key = service.http().put("/uploads/a.bin", bytes).is(200).get("key");
      String empty = service.http().put("/uploads/empty", new byte[0]).is(200).get("key");
      awaitEmptyOutbox();
      assertThat(copies.toFile().list()).containsExactlyInAnyOrder(key, empty);
      assertThat(Files.readAllBytes(copies.resolve(key))).isEqualTo(bytes);
      service.awaitRest();
    }
  }

  @Test
  void copyToSftpOnceTheServerIsBack() throws IOException {
    try (SftpServer sftp = SftpServer.start(folder.resolve("remote"));
        TestService service =
            TestService.start(
                example("copy-to-sftp")
                    .with("copy.server", SftpServer.HOST + ":" + sftp.port() + "/incoming")
                    .with("copy.user", SftpServer.USER)
                    .with("copy.password", SftpServer.PASSWORD)
                    .with(
                        "copy.known-hosts",
                        Files.writeString(folder.resolve("hosts"), sftp.knownHostsLine())))) {
      sftp.stop();
      byte[] bytes = Bytes.fresh(300_000);
      String key = service.http().put("/uploads/a.bin", bytes).is(200).get("key");
      // One read of the content for the first try, and one of the event for the second.
      eventually(() -> assertThat(store.calls(Op.GET_OBJECT)).isGreaterThan(1));
      assertThat(store.keys("outbox/")).hasSize(1);
      sftp.restart();
      awaitEmptyOutbox();
      assertThat(sftp.root().resolve("incoming").toFile().list()).containsExactly(key);
      assertThat(Files.readAllBytes(sftp.root().resolve("incoming/" + key))).isEqualTo(bytes);
      service.awaitRest();
    }
  }

  @Test
  void copyByNameEndsWithTheNewestVersionWhenAnOldEventIsSlow() throws Exception {
    Path copies = folder.resolve("copies");
    byte[] old = Bytes.fresh(9);
    byte[] newest = Bytes.fresh(Bytes.PART + 1);
    String hostile = "in/${exchangeId} {{x}} $simple{body} 100%.txt";
    try (TestService service =
        TestService.start(example("copy-by-name").with("copy.directory", copies))) {
      Http http = service.http();
      try (Gate slowCopy = new Gate(1, call -> call.key().startsWith(Bytes.sha256(old)))) {
        store.before(Op.GET_OBJECT, slowCopy);
        http.put("/files/in/a.csv", old).is(200);
        slowCopy.awaitFull();
        http.put("/files/in/a.csv", newest).is(200);
        eventually(() -> assertThat(copies.resolve("in/a.csv")).exists());
      }
      http.put("/files/" + Http.encode(hostile), old).is(200);
      http.put("/uploads/nameless.txt", old).is(200);
      awaitEmptyOutbox();

      assertThat(Files.readAllBytes(copies.resolve("in/a.csv"))).isEqualTo(newest);
      assertThat(Files.readAllBytes(copies.resolve(hostile))).isEqualTo(old);
      assertThat(copies.toFile().list()).containsExactly("in");
      assertThat(copies.resolve("in").toFile().list()).hasSize(2);
      service.awaitRest();
    }
  }
}
