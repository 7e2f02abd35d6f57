package org.hashdrop.sftp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_STAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Eventually.eventually;

import com.google.common.base.Stopwatch;
import java.io.IOException;
import java.security.KeyPair;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.apache.sshd.client.channel.ClientChannel;
import org.apache.sshd.client.channel.ClientChannelEvent;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.common.util.net.SshdSocketAddress;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.sftp.client.RawSftpClient;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.SftpLogin;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.function.Executable;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Who gets in, and what else the server refuses to do. */
@ExtendWith(OutputCaptureExtension.class)
class SftpLoginTest {
  private Site site;

  @BeforeEach
  void start() throws Exception {
    site = Site.shared();
  }

  private void assertNoLogin(String user, Object secret) {
    assertThatThrownBy(() -> new SftpLogin(site.otherNode, user, secret).close())
        .hasMessageContaining("No more authentication methods");
  }

  @Test
  void onlyAnInboxsOwnKeysAndTokensOpenIt(CapturedOutput log) throws Exception {
    List<CompletableFuture<Void>> tries =
        Stream.<Runnable>of(
                () -> assertNoLogin("bolt", site.key),
                () -> assertNoLogin("bolt", "acme-write"),
                () -> assertNoLogin("flat", "admin"),
                () -> assertNoLogin("acme-write", "acme-write"))
            .map(login -> Background.start(Executors.<Void>callable(login, null)))
            .toList();
    tries.forEach(CompletableFuture::join);

    eventually(
        () ->
            assertThat(log.getOut())
                .contains(
                    "login failed source=sftp-server address=127.0.0.1 inbox=bolt: the password is not a token of this inbox.",
                    "inbox=bolt: no key was accepted; the last was "
                        + KeyUtils.getFingerPrint(site.key.getPublic()),
                    "address=127.0.0.1: the user name is not the id of an inbox.")
                .doesNotContain("acme-write"));
  }

  @Test
  void aPublicKeyAloneOpensNothing() throws Exception {
    KeyPair other = KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256);
    assertNoLogin("acme", new KeyPair(site.key.getPublic(), other.getPrivate()));
  }

  @Test
  void afterAWrongPasswordTheRightOneWaitsToo() throws IOException {
    Stopwatch watch = Stopwatch.createStarted();
    assertNoLogin("small", "guess");
    assertThat(watch.elapsed()).isGreaterThan(Duration.ofSeconds(1));

    watch.reset().start();
    try (SftpLogin small = new SftpLogin(site.otherNode, "small", "small-read")) {
      assertThat(watch.elapsed()).isGreaterThan(Duration.ofSeconds(1));
      assertThat(small.list("/")).isEmpty();
    }
  }

  @Test
  void afterAFailedLoginAWrongKeyWaitsToo() throws Exception {
    Executable wrongKey = () -> new SftpLogin(site.node, "flat", site.key).close();
    eventually(
        () -> {
          Stopwatch watch = Stopwatch.createStarted();
          Assertions.assertThrows(IOException.class, wrongKey);
          assertThat(watch.elapsed()).isGreaterThan(Duration.ofSeconds(1));
        });
  }

  @Test
  void thereIsNoShellNoCommandAndNoForwarding(CapturedOutput log) throws IOException {
    SshdSocketAddress ownHttp = new SshdSocketAddress("127.0.0.1", site.node.port());
    Duration patience = Duration.ofSeconds(30);
    try (SftpLogin acme = site.login("acme-admin")) {
      ClientSession ssh = acme.session;
      CoreModuleProperties.REQUEST_SHELL_REPLY.set(ssh, true);
      CoreModuleProperties.REQUEST_EXEC_REPLY.set(ssh, true);
      for (ClientChannel channel :
          List.of(ssh.createShellChannel(), ssh.createExecChannel("true"))) {
        channel.open().await(patience);
        assertThat(channel.waitFor(Set.of(ClientChannelEvent.CLOSED), patience))
            .contains(ClientChannelEvent.CLOSED);
        assertThat(channel.getExitStatus()).isNull();
      }
      assertThatThrownBy(
              () -> ssh.createDirectTcpipChannel(ownHttp, ownHttp).open().verify(patience))
          .hasMessageContaining("Unsupported channel type");
      assertThatThrownBy(
              () -> ssh.startRemotePortForwarding(new SshdSocketAddress("127.0.0.1", 0), ownHttp))
          .hasMessageContaining("denied");
    }
    assertThat(log.getOut())
        .as("MINA's own lines, which quote the client")
        .doesNotContain("SftpChannel");
  }

  @Test
  void onlyCurrentAlgorithmsAreOffered() throws IOException {
    try (SftpLogin acme = site.login("acme-read")) {
      assertThat(String.join(",", acme.session.getServerKexProposals().values()))
          .contains("curve25519-sha256", "aes128-gcm@openssh.com", "kex-strict-s-v00@openssh.com")
          .doesNotContainPattern("sha1|md5|cbc|ssh-rsa|ssh-dss|arcfour|3des");
    }
  }

  @Test
  void aMalformedRequestIsRefusedAndAHugeOneEndsTheConnection() throws IOException {
    try (SftpLogin acme = site.login("acme-write")) {
      RawSftpClient raw = (RawSftpClient) acme.sftp;
      Buffer cutShort = new ByteArrayBuffer();
      cutShort.putInt(100);
      assertThat(new String(raw.receive(raw.send(SSH_FXP_STAT, cutShort)).getCompactData(), UTF_8))
          .contains("malformed");

      CloseableHandle handle = acme.create("a.bin");
      Buffer huge = new ByteArrayBuffer();
      huge.putBytes(handle.getIdentifier());
      huge.putLong(0);
      huge.putBytes(new byte[300_000]);
      assertThatThrownBy(() -> raw.receive(raw.send(SSH_FXP_WRITE, huge)))
          .isInstanceOf(IOException.class);
    }
    site.assertNothingIsStored();
  }
}
