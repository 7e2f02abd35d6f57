package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import org.hashdrop.content.SetupException;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.StartFailure;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class InboxFoldersTest {
  private final StrictS3 store = StrictS3.start();
  private final Settings settings = Settings.on(store).with("upload.drop.quiet", "0s");

  @TempDir Path top;

  @AfterEach
  void stop() {
    store.close();
  }

  @Test
  void eachFolderHasItsOwnRulesAndADeadOrFloodedOneHoldsUpNoOther(CapturedOutput log)
      throws Exception {
    byte[] ofAcme = Bytes.fresh(10);
    byte[] ofBolt = Bytes.fresh(10);
    try (Hook hook = new Hook();
        SftpServer sftp = SftpServer.start(top.resolve("sftp"));
        ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        Gate flood = new Gate(1000, call -> call.key().startsWith("names/flood/"))) {
      for (int i = 0; i < 200; i++) {
        Drops.write(top.resolve("flood/" + i), Bytes.fresh(10));
      }
      store.before(Op.PUT_OBJECT, flood);
      settings
          .with("upload.bucket.timeout", "5m")
          .with("upload.events.uri", hook.url())
          .with("upload.drop.remote.password", "not for partners")
          .with("upload.drop.remote.poll", "50ms")
          .with("upload.inboxes.acme.folder", sftp.url("/"))
          .with("upload.inboxes.acme.prefix", "partners/acme/")
          .with("upload.inboxes.acme.drop.after", "delete")
          .with("upload.inboxes.acme.drop.remote.password", SftpServer.PASSWORD)
          .with("upload.inboxes.acme.drop.remote.host-keys", sftp.fingerprint())
          .with("upload.inboxes.bolt.folder", top.resolve("bolt"))
          .with("upload.inboxes.bolt.max-size", "10B")
          .with("upload.inboxes.bolt.drop.done-suffix", ".ok")
          .with("upload.inboxes.dead.folder", "sftp://a:s3cret@127.0.0.1:" + silent.getLocalPort())
          .with("upload.inboxes.dead.drop.remote.timeout", "1s")
          .with("upload.inboxes.flood.folder", top.resolve("flood"));
      try (TestService service = TestService.start(settings)) {
        Http http = service.http();
        Drops.drop(top.resolve("sftp/in/invoice.csv"), ofAcme);
        for (String name :
            List.of(
                "in/invoice.csv",
                "unmarked.csv",
                "large.csv",
                "large.csv.ok",
                "in/invoice.csv.ok")) {
          Drops.drop(
              top.resolve("bolt/" + name), name.equals("large.csv") ? Bytes.fresh(11) : ofBolt);
        }
        Drops.awaitVersions(store, "partners/acme/in/invoice.csv", ofAcme);
        Drops.awaitVersions(store, "bolt/in/invoice.csv", ofBolt);
        assertThat(hook.dataOf(ofAcme).get("origin").asString()).isEqualTo(sftp.url("/"));
        assertThat(hook.dataOf(ofBolt).get("inbox").asString()).isEqualTo("bolt");
        Drops.eventually(
            () -> {
              assertThat(Drops.files(top.resolve("sftp"))).isEmpty();
              assertThat(top.resolve("bolt/.failed/large.csv.error.txt"))
                  .content()
                  .contains("inbox bolt");
              assertThat(metric(http, "reachable", "acme") + metric(http, "reachable", "bolt"))
                  .isEqualTo(2);
              assertThat(metric(http, "reachable", "dead")).isZero();
              assertThat(metric(http, "backlog", "flood")).isEqualTo(200);
              assertThat(metric(http, "failures_total", "bolt")).isOne();
              assertThat(metric(http, "unmarked", "bolt")).isOne();
              assertThat(metric(http, "last_file_seconds", "acme")).isGreaterThan(1e9);
              assertThat(
                      http.get("/actuator/health")
                          .is(200)
                          .json()
                          .at("/components/folders/details")
                          .findValues("trouble"))
                  .hasSize(1);
            });
        http.get("/actuator/health/readiness").is(200);
        assertThat(log.getAll() + http.get("/actuator/health").text())
            .doesNotContain("s3cret", SftpServer.PASSWORD);
        flood.close();
        Drops.eventually(() -> assertThat(store.keys("names/flood/")).hasSize(200));
      }
    }
  }

  private static double metric(Http http, String name, String inbox) {
    String line =
        http.get("/actuator/prometheus")
            .text()
            .lines()
            .filter(
                each ->
                    each.startsWith("hashdrop_folder_" + name + "{")
                        && each.contains("inbox=\"" + inbox + "\""))
            .findAny()
            .orElseThrow();
    return Double.parseDouble(line.substring(line.lastIndexOf(' ')));
  }

  @Test
  void takeUsesAnInboxsFolderOrOnlyItsRules() throws IOException {
    settings
        .with("upload.inboxes.acme.folder", top.resolve("own"))
        .with("upload.inboxes.acme.drop.include", "*.csv")
        .with("inbox", "acme");
    for (String name : List.of("own/a.csv", "own/a.txt", "other/b.csv", "other/b.txt")) {
      Drops.write(top.resolve(name), Bytes.fresh(10));
    }
    assertThat(Take.run(settings).names()).containsExactly("acme/a.csv");
    assertThat(Take.run(settings, top.resolve("other")).names()).containsExactly("acme/b.csv");
    settings.with("upload.inboxes.zed.folder", top.resolve("own/zed"));
    assertThatThrownBy(() -> Take.run(settings)).hasMessageContaining("overlaps");
    assertThatThrownBy(() -> Take.run(settings.with("inbox", "bolt")))
        .hasMessage("There is no inbox \"bolt\"; there are acme, zed.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.prefix=p/ b.prefix=p/b/                          | inboxes must not overlap
          a.write-tokens=s3cret b.read-tokens=s3cret         | given both to inbox a and to inbox b
          a.folder=TOP/x b.folder=TOP/x/../x/y               | overlaps the folder
          a.folder=sftp://u@h/in b.folder=sftp://u@H:22/in/  | overlaps the folder
          a.folder=TOP/drop/a                                | overlaps the drop folder
          a.drop.parallel=0                                  | UPLOAD_INBOXES_A_DROP_PARALLEL must be from 1
          a.drop.after=burn                                  | UPLOAD_INBOXES_A_DROP_AFTER
          a.prefix=/a/                                       | UPLOAD_INBOXES_A_PREFIX must be
          """)
  void aClashOrMistakeStopsTheStartWithOneSentence(String given, String expected) {
    settings.with("upload.drop.dir", top.resolve("drop"));
    for (String pair : given.replace("TOP", top.toString()).split(" ", -1)) {
      settings.with("upload.inboxes." + pair.split("=", 2)[0], pair.split("=", 2)[1]);
    }
    assertThat(StartFailure.of(settings)).contains(expected).doesNotContain("s3cret");
  }

  @Test
  void aMissingFolderStopsTakeAndIsCreatedAloudByTheService(CapturedOutput log) {
    Path mistyped = top.resolve("acmee");
    settings.with("upload.inboxes.acme.folder", mistyped);

    assertThatThrownBy(() -> Take.run(settings, "--inbox=acme"))
        .isInstanceOf(SetupException.class)
        .hasMessageContaining("There is no folder");
    assertThat(mistyped).doesNotExist();

    TestService.start(settings).close();
    assertThat(log.getAll().lines().filter(line -> line.contains("was created")))
        .singleElement()
        .asString()
        .contains("acmee", "UPLOAD_INBOXES_ACME_FOLDER");
  }
}
