package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.SshServer;
import org.hashdrop.content.SetupException;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.OpenSsh;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Servers that are old, strict or given the wrong password. */
@ExtendWith(OutputCaptureExtension.class)
class SftpLoginTest {
  private final StrictS3 store = StrictS3.start();
  private final Settings settings = Settings.on(store).with("upload.drop.quiet", "0s");

  @TempDir Path top;

  @AfterEach
  void stop() {
    store.close();
  }

  @Test
  @Tag("daemon")
  void aWrongPasswordIsTriedOnceByTakeAndOnceByTheService(CapturedOutput log) throws Exception {
    try (OpenSsh server = new OpenSsh(top.resolve("sshd"), "KbdInteractiveAuthentication yes")) {
      String url = server.url(OpenSsh.USER, top);
      settings
          .with("upload.drop.remote.host-keys", server.fingerprint("ed25519"))
          .with("upload.drop.remote.password", "wrong");
      assertThatThrownBy(() -> Take.run(settings, url))
          .isInstanceOf(SetupException.class)
          .hasMessageContaining("the login was refused");
      assertThat(server.log().lines())
          .filteredOn(line -> line.startsWith("Failed") && !line.contains(" none "))
          .hasSize(1);
      try (TestService service =
          TestService.start(
              settings.with("upload.drop.remotes", url).with("upload.drop.remote.poll", "10ms"))) {
        Drops.eventually(
            () ->
                assertThat(log.getAll())
                    .contains("will be retried after a long pause: the login was refused"));
        Thread.sleep(2500);
        service.http().get("/actuator/health/readiness").is(200);
      }
      assertThat(server.log().lines())
          .filteredOn(line -> line.startsWith("Failed") && !line.contains(" none "))
          .hasSize(2);
    }
  }

  @Test
  @Tag("daemon")
  void aServerWithOnlyWeakAlgorithmsNeedsASetting() throws Exception {
    Drops.write(top.resolve("in/a.txt"), Bytes.fresh(10));
    try (OpenSsh server =
        new OpenSsh(
            top.resolve("sshd"),
            "HostKeyAlgorithms ssh-rsa",
            "KexAlgorithms diffie-hellman-group14-sha1",
            "Ciphers aes128-cbc")) {
      String url = server.url(OpenSsh.USER, top.resolve("in"));
      settings
          .with("upload.drop.remote.host-keys", server.fingerprint("rsa"))
          .with("upload.drop.remote.key-file", server.userKey());
      assertThatThrownBy(() -> Take.run(settings, url))
          .hasMessageContainingAll(
              "diffie-hellman-group14-sha1", "UPLOAD_DROP_REMOTE_LEGACY_SSH=true");
      assertThat(Take.run(settings.with("upload.drop.remote.legacy-ssh", true), url).names())
          .containsExactly("a.txt");
    }
  }

  @Test
  void aServerThatTakesOneLoginAndAsksForItsPasswordByPrompt() throws IOException {
    for (int i = 0; i < 20; i++) {
      Drops.write(top.resolve("d" + i % 3 + "/" + i), Bytes.fresh(10));
    }
    Consumer<SshServer> strict =
        ssh -> {
          CoreModuleProperties.MAX_CONCURRENT_SESSIONS.set(ssh, 1);
          ssh.setUserAuthFactories(
              List.of(
                  org.apache.sshd.server.auth.keyboard.UserAuthKeyboardInteractiveFactory
                      .INSTANCE));
        };
    try (SftpServer server = SftpServer.start(top, strict)) {
      settings
          .with("upload.drop.remote.host-keys", server.fingerprint())
          .with("upload.drop.remote.password", SftpServer.PASSWORD);
      Take take = Take.run(settings, server.url("/"));
      assertThat(take.status()).isZero();
      assertThat(take.names()).hasSize(20);
    }
  }
}
