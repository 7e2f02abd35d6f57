package org.hashdrop.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.Hashdrop;
import org.hashdrop.testing.Daemon;
import org.hashdrop.testing.Front;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Issuer;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class CheckCommandTest {
  private final StrictS3 store = StrictS3.start();
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  @TempDir Path top;

  @AfterEach
  void stop() {
    store.close();
  }

  private int check(Settings settings) {
    return Hashdrop.runBatch(
        CommandLine.parse(settings.arguments("check")), new PrintStream(out, true, UTF_8));
  }

  private List<String> faults() {
    return out.toString(UTF_8).lines().filter(line -> !line.startsWith("ok")).toList();
  }

  @Test
  void aFreshInstallationGetsNoDataDirectory() {
    assertThat(check(Settings.embedded().with("upload.data-dir", top.resolve("a/data")))).isZero();
    assertThat(top).isEmptyDirectory();
  }

  @Test
  void aSoundSetupPassesAndIsLeftAsItWas() throws Exception {
    String waitingEvent = "outbox/" + "0".repeat(32);
    store.put(waitingEvent, new byte[1]);
    Files.writeString(Files.createDirectories(top.resolve("sftp")).resolve("a.txt"), "a");
    try (Hook hook = new Hook();
        Issuer issuer = new Issuer();
        SftpServer sftp = SftpServer.start(top.resolve("sftp"))) {
      Settings settings =
          Settings.on(store)
              .with("upload.events.uri", hook.url())
              .with("upload.auth.issuer", issuer.url())
              .with("upload.drop.dir", top.resolve("not/yet"))
              .with("upload.inboxes.acme.folder", sftp.url("/"))
              .with("upload.inboxes.acme.drop.remote.password", SftpServer.PASSWORD)
              .with("upload.inboxes.acme.drop.remote.host-keys", sftp.fingerprint());
      assertThat(check(settings)).as(out.toString(UTF_8)).isZero();
      assertThat(out.toString(UTF_8))
          .contains(
              "write",
              "multipart",
              "copy",
              "ordered listing",
              "immediate listing",
              "delete",
              "of inbox acme: move files",
              "issuer",
              "webhook");
      assertThat(hook.requests()).isEmpty();
    }
    assertThat(store.keys()).containsExactly(waitingEvent);
    assertThat(store.openUploads()).isEmpty();
    assertThat(store.violations()).isEmpty();
    try (Stream<Path> left = Files.walk(top)) {
      assertThat(left)
          .containsExactlyInAnyOrder(top, top.resolve("sftp"), top.resolve("sftp/a.txt"));
    }
  }

  @Test
  void eachFaultHasItsLineAndRemedy() throws Exception {
    store.listInOrder(false);
    String dead = "127.0.0.1:" + Daemon.freePort();
    try (Front front = new Front(null, store.endpoint().getPort());
        SftpServer sftp = SftpServer.start(top)) {
      front.follow(
          (head, client) ->
              head.contains("x-amz-copy-source")
                  && front.refuse(client, 403, "AccessDenied", "No"));
      Settings settings =
          Settings.on(store)
              .with("upload.bucket.endpoint", front.url())
              .with("upload.events.uri", "http://hook:s3cret@" + dead)
              .with("upload.auth.issuer", "http://" + dead)
              .with("upload.inboxes.acme.folder", sftp.url("/"))
              .with("upload.inboxes.acme.drop.remote.password", "s3cret")
              .with("upload.inboxes.acme.drop.remote.host-keys", sftp.fingerprint());
      assertThat(check(settings)).isOne();
    }
    assertThat(faults())
        .noneMatch(line -> line.contains("s3cret"))
        .satisfiesExactly(
            line -> assertThat(line).contains("store: copy", "allow s3:GetObject"),
            line -> assertThat(line).contains("store: ordered listing", "general purpose bucket"),
            line ->
                assertThat(line)
                    .contains("login was refused", "UPLOAD_INBOXES_ACME_DROP_REMOTE_PASSWORD"),
            line -> assertThat(line).contains("issuer", "Connection refused"),
            line -> assertThat(line).contains("webhook", "UPLOAD_EVENTS_URI"));
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void theEmbeddedStorePassesAndADeadBrokerDoesNot() throws IOException {
    assertThat(
            check(
                Settings.embedded()
                    .with("upload.events.timeout", "1s")
                    .with(
                        "upload.events.uri", "kafka:files?brokers=127.0.0.1:" + Daemon.freePort())))
        .isOne();
    assertThat(faults()).singleElement().asString().contains("Kafka", "No broker");
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void contentThatIsPublicOnlyByDefaultIsWarnedOf(CapturedOutput log) {
    Settings settings = Settings.on(store).with("upload.inboxes.acme.write-tokens", "acme");

    TestService.start(settings).close();
    assertThat(log.getAll()).contains("UPLOAD_AUTH_PUBLIC_CONTENT");
    assertThat(check(settings)).isZero();
    assertThat(faults())
        .singleElement()
        .asString()
        .startsWith("warn")
        .contains("UPLOAD_AUTH_PUBLIC_CONTENT");

    out.reset();
    assertThat(check(settings.with("upload.auth.public-content", true))).isZero();
    assertThat(faults()).isEmpty();
  }
}
