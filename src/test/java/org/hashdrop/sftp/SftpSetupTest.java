package org.hashdrop.sftp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Bytes.utf8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.PublicKey;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.hashdrop.settings.Inbox;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Daemon;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpLogin;
import org.hashdrop.testing.StartFailure;
import org.hashdrop.testing.TestService;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The host key, the partners' keys and the port, at the start and in the check. */
@Tag("restarts")
class SftpSetupTest {
  private static Settings withSftp() {
    return Settings.embedded().with("upload.sftp.port", 0);
  }

  private static KeyPair newKey(String type, int bits) throws GeneralSecurityException {
    return KeyUtils.generateKeyPair(type, bits);
  }

  private static String line(KeyPair key) {
    return PublicKeyEntry.toString(key.getPublic());
  }

  private static List<PublicKey> read(String... items) {
    List<String> none = List.of();
    return PartnerKeys.of(
        new Inbox(
            "acme", "acme/", none, none, none, List.of(items), null, none, "", "", "", null, null));
  }

  @Test
  void itIsOffByDefault() {
    Settings settings = Settings.embedded();
    try (TestService service = TestService.start(settings)) {
      assertThatThrownBy(() -> service.bean(SftpServer.class))
          .hasMessageContaining("No qualifying bean");
    }
    assertThat(settings.dataDir().resolve("sftp-host-key")).doesNotExist();
  }

  @Test
  void theHostKeyIsMadeOnceAndKeysAloneCloseHttp() throws Exception {
    KeyPair partner = newKey(KeyPairProvider.SSH_RSA, 2048);
    Settings settings = withSftp().with("upload.inboxes.acme.ssh-keys", line(partner));
    Set<String> fingerprints = new HashSet<>();
    for (int start = 0; start < 2; start++) {
      try (TestService service = TestService.start(settings);
          SftpLogin acme = new SftpLogin(service, "acme", partner)) {
        String shown = KeyUtils.getFingerPrint(acme.session.getServerKey());
        assertThat(service.bean(SftpServer.class).describe().orElseThrow()).endsWith(shown);
        fingerprints.add(shown);
        service.http().put("/files/acme/a.txt", utf8("a")).is(401);
      }
    }
    assertThat(fingerprints).hasSize(1);
    assertThat(Files.getPosixFilePermissions(settings.dataDir().resolve("sftp-host-key")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(Command.run(settings, "check").output())
        .contains(
            "ok     SFTP server: host key: " + fingerprints.iterator().next(),
            "keys of inbox acme: " + KeyUtils.getFingerPrint(partner.getPublic()));
  }

  @Test
  void aTakenPortAndABadKeyStopTheStartAndFailTheCheck() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Map<String, Map.Entry<String, Object>> mistakes =
          Map.of(
              "set another UPLOAD_SFTP_PORT", Map.entry("upload.sftp.port", taken.getLocalPort()),
              "must be a private key", Map.entry("upload.sftp.host-key", "pom.xml"),
              "Key 1 of UPLOAD_INBOXES_ACME_SSH_KEYS",
                  Map.entry("upload.inboxes.acme.ssh-keys", "acme.pub"));
      mistakes.forEach(
          (sentence, setting) -> {
            Settings settings = withSftp().with(setting.getKey(), setting.getValue());
            assertThat(StartFailure.of(settings)).contains(sentence);
            Command check = Command.run(settings, "check");
            assertThat(check.output()).containsPattern("FAULT  SFTP server.*" + sentence);
            assertThat(check.status()).isOne();
          });
    }
  }

  @Test
  void aHostKeyThatCannotBeUsedIsToldFromOneThatIsMissing(@TempDir Path dir) throws Exception {
    KeyPair key = newKey(KeyPairProvider.SSH_ED25519, 256);
    Map.of(
            dir.resolve("absent"),
            "does not exist",
            dir,
            "cannot be read",
            Files.writeString(dir.resolve("key.pub"), line(key)),
            "is a public key")
        .forEach(
            (file, cause) ->
                assertThat(
                        Command.run(withSftp().with("upload.sftp.host-key", file), "check")
                            .output())
                    .containsPattern("FAULT  SFTP server: host key.*" + cause)
                    .doesNotContain("ssh-keygen"));
  }

  @Test
  void thePortOfHttpIsRefused() throws IOException {
    int port = Daemon.freePort();
    Settings settings = withSftp().with("upload.sftp.port", port).with("server.port", port);
    assertThat(StartFailure.of(settings)).contains("PORT and UPLOAD_SFTP_PORT are both " + port);
    assertThat(Command.run(settings, "check").output())
        .containsPattern("FAULT  SFTP server.*are both " + port);
  }

  @Test
  void theCheckPassesBesideTheRunningServer() throws Exception {
    int port = SftpLogin.portOf(Site.shared().node);
    Settings settings = withSftp().with("upload.sftp.port", port);
    assertThat(Command.run(settings, "check").output())
        .contains("ok     SFTP server: listen at sftp://127.0.0.1:" + port, "Nobody can log in");
    assertThat(settings.dataDir().resolve("sftp-host-key")).doesNotExist();
  }

  @Test
  void keysAreReadAsInAuthorizedKeys() throws Exception {
    String first = line(newKey(KeyPairProvider.SSH_ED25519, 256));
    String second = line(newKey(KeyPairProvider.ECDSA_SHA2_NISTP256, 256));

    assertThat(
            read(
                "# Acme", "Inc.\r\n\n" + first.replace(' ', '\t') + " Acme", "Inc.\n" + second, ""))
        .extracting(PublicKeyEntry::toString)
        .containsExactly(first, second);
    Map.of(
            "from=\"10.0.0.1\" " + second,
            "Options such as from=",
            second.substring(0, 60),
            "truncated",
            "-----BEGIN OPENSSH PRIVATE KEY-----",
            "is a private key",
            "---- BEGIN SSH2 PUBLIC KEY ----",
            "ssh-keygen -i",
            line(newKey(KeyPairProvider.SSH_RSA, 1024)),
            "is weak")
        .forEach(
            (wrong, sentence) ->
                assertThatThrownBy(() -> read(first, wrong))
                    .hasMessageContainingAll("Key 2 of", sentence));
  }
}
