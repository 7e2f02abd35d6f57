package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.store.embedded.RunningStore.assertRefused;
import static org.hashdrop.testing.SftpServer.PASSWORD;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.server.session.ServerSession;
import org.apache.sshd.sftp.SftpModuleProperties;
import org.apache.sshd.sftp.server.SftpEventListener;
import org.apache.sshd.sftp.server.SftpSubsystemFactory;
import org.hashdrop.content.SetupException;
import org.hashdrop.testing.SftpServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.s3.model.S3Exception;

@Tag("rerun")
class SftpStoreTest extends OnEveryVolume {
  private SftpServer sftp;

  @Override
  EmbeddedSettings settings() {
    if (sftp == null) {
      sftp = SftpServer.start(temp.resolve("remote"));
    }
    return new EmbeddedSettings(sftp.url("/files"), PASSWORD, sftp.fingerprint());
  }

  @Override
  Path root() {
    return sftp.root().resolve("files");
  }

  @AfterEach
  void stopServer() {
    sftp.close();
  }

  @Test
  void answers503WhileTheServerIsAwayAndRecovers() {
    store.put(CONTENT, "hello", "text/plain");
    sftp.stop();
    assertRefused(503, "ServiceUnavailable", () -> store.get(CONTENT));
    assertRefused(503, "ServiceUnavailable", () -> store.put(STAGED, new byte[1 << 20]));
    assertRefused(503, "ServiceUnavailable", () -> store.list("", 10));
    sftp.restart();
    assertThat(store.get(CONTENT)).asString(UTF_8).isEqualTo("hello");
  }

  @Test
  void startsWhileTheServerIsAwayAndLogsInWithAKey() throws Exception {
    String keyFile = sftp.writePrivateKey(temp.resolve("id")).toString();
    sftp.stop();
    try (var late =
        other(new EmbeddedSettings(sftp.url("/new"), null, sftp.fingerprint(), keyFile))) {
      assertRefused(503, "ServiceUnavailable", () -> late.put(CONTENT, "hello", "text/plain"));
      sftp.restart();
      late.put(CONTENT, "hello", "text/plain");
    }
    assertThat(sftp.root().resolve("new/" + CONTENT)).hasContent("hello");
  }

  @Test
  void worksOnAServerWithoutExtensions() throws IOException {
    try (var plain =
            SftpServer.start(
                temp.resolve("plain"),
                server ->
                    SftpModuleProperties.OPENSSH_EXTENSIONS.set(server, "limits@openssh.com=1"));
        var basic = other(new EmbeddedSettings(plain.url("/"), PASSWORD, plain.fingerprint()))) {
      basic.put(STAGED, "old", "text/plain");
      basic.put(STAGED, "hello", "text/plain");
      basic.copy(STAGED, CONTENT, "text/csv");
      assertThat(plain.root().resolve(CONTENT)).hasContent("hello");
      assertThat(Files.getAttribute(plain.root().resolve(CONTENT), "unix:nlink")).isEqualTo(1);
    }
  }

  @Test
  void theFingerprintMayBeThatOfAnyOfTheHostKeys() throws Exception {
    KeyPair preferred = KeyUtils.generateKeyPair(KeyPairProvider.ECDSA_SHA2_NISTP256, 256);
    KeyPair known = KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256);
    try (var server =
            SftpServer.start(
                temp.resolve("keys"),
                ssh -> ssh.setKeyPairProvider(KeyPairProvider.wrap(preferred, known)));
        var second =
            other(
                new EmbeddedSettings(
                    server.url("/"), PASSWORD, KeyUtils.getFingerPrint(known.getPublic())))) {
      second.put(CONTENT, "hello", "text/plain");
      assertThat(server.root().resolve(CONTENT)).hasContent("hello");
    }
  }

  @Test
  void wrongSettingsAreNamedWithoutSecrets() {
    String url = sftp.url("/other");
    String hostKey = sftp.fingerprint();
    Map.of(
            new EmbeddedSettings(url, PASSWORD, null), "UPLOAD_EMBEDDED_SFTP_HOST_KEY",
            new EmbeddedSettings(url, PASSWORD, "SHA256:" + "A".repeat(43)), hostKey,
            new EmbeddedSettings(url, PASSWORD + "-not", hostKey), "login was refused",
            new EmbeddedSettings(url, null, hostKey), "_SFTP_PASSWORD or",
            new EmbeddedSettings(url, PASSWORD, hostKey, temp.resolve("none").toString()),
                "_SFTP_KEY_FILE must",
            new EmbeddedSettings(sftp.url("/no/parent"), PASSWORD, hostKey), "cannot use",
            new EmbeddedSettings(url.replace("@", ":" + PASSWORD + "@"), null, hostKey),
                "no password in it")
        .forEach(
            (settings, cause) -> {
              assertThat(settings.toString()).doesNotContain(PASSWORD);
              assertThatThrownBy(() -> other(settings))
                  .isInstanceOf(SetupException.class)
                  .hasMessageContaining(cause)
                  .hasMessageNotContaining(PASSWORD);
            });
    assertThat(sftp.root().resolve("other")).doesNotExist();
  }

  private RunningStore other(EmbeddedSettings settings) {
    return new RunningStore(temp.resolve("other"), settings);
  }

  @ParameterizedTest
  @ValueSource(strings = {"refusal", "outage", "restart"})
  void aFailedReplacementLeavesTheOldObject(String trouble) throws IOException {
    AtomicInteger refusals = new AtomicInteger();
    SftpEventListener listener =
        new SftpEventListener() {
          @Override
          public void moving(ServerSession session, Path from, Path to, Collection<CopyOption> how)
              throws IOException {
            if (to.toString().equals("/" + CONTENT) && refusals.getAndDecrement() > 0) {
              throw new AccessDeniedException(to.toString());
            }
          }
        };
    try (var plain = plainServer(listener)) {
      var settings = new EmbeddedSettings(plain.url("/"), PASSWORD, plain.fingerprint());
      try (var basic = other(settings)) {
        basic.put(CONTENT, "old", "text/csv");
        refusals.set(trouble.equals("refusal") ? 1 : Integer.MAX_VALUE);

        assertThatThrownBy(() -> basic.put(CONTENT, "new", "text/csv"))
            .isInstanceOf(S3Exception.class);

        refusals.set(0);
        if (!trouble.equals("restart")) {
          assertThat(basic.get(CONTENT)).asString(UTF_8).isEqualTo("old");
        }
      }
      try (var again = other(settings)) {
        assertThat(again.get(CONTENT)).asString(UTF_8).isEqualTo("old");
        assertThat(again.head(CONTENT).contentType()).isEqualTo("text/csv");
        assertThat(plain.root().resolve(Layout.WORK)).isEmptyDirectory();
      }
    }
  }

  @Test
  void aWorkFileThatCannotBeDeletedFailsNoRequest() {
    SftpEventListener listener =
        new SftpEventListener() {
          @Override
          public void removing(ServerSession session, Path path, boolean isDirectory)
              throws IOException {
            if (path.toString().contains(".was")) {
              throw new AccessDeniedException(path.toString());
            }
          }
        };
    try (var plain = plainServer(listener);
        var basic = other(new EmbeddedSettings(plain.url("/"), PASSWORD, plain.fingerprint()))) {
      basic.put(CONTENT, "old", "text/csv");
      basic.put(CONTENT, "new", "text/csv");

      assertThat(basic.get(CONTENT)).asString(UTF_8).isEqualTo("new");
    }
  }

  private SftpServer plainServer(SftpEventListener listener) {
    SftpSubsystemFactory files = new SftpSubsystemFactory();
    files.addSftpEventListener(listener);
    return SftpServer.start(
        temp.resolve("plain"),
        server -> {
          SftpModuleProperties.OPENSSH_EXTENSIONS.set(server, "limits@openssh.com=1");
          server.setSubsystemFactories(List.of(files));
        });
  }
}
