package org.hashdrop.sftp;

import static org.apache.sshd.sftp.common.SftpConstants.SSH_FX_FAILURE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.security.KeyPair;
import java.util.Arrays;
import java.util.List;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.sftp.common.SftpException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpLogin;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;

/**
 * Two nodes with SFTP on one bucket. The tokens of an inbox are its id and then "-read", "-write"
 * or "-admin". "small" has room for 1,000 bytes of text, and the prefix of "flat" ends in no slash.
 */
final class Site {
  private static Site shared;

  final StrictS3 store = StrictS3.start();
  final Hook hook = new Hook();
  final KeyPair key = KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256);
  final TestService node = TestService.start(settings());
  final TestService otherNode = TestService.start(settings());

  private Site() throws Exception {}

  /** Emptied for each test. */
  static synchronized Site shared() throws Exception {
    if (shared == null) {
      shared = new Site();
    }
    shared.store.clearFaults();
    shared.store.clearHooks();
    eventually(() -> assertThat(shared.store.keys("outbox/")).isEmpty());
    shared.store.keys().stream()
        .filter(key -> !key.startsWith("activity/"))
        .forEach(shared.store::remove);
    shared.hook.reset();
    return shared;
  }

  Settings settings() {
    Settings settings =
        Settings.on(store)
            .with("upload.sftp.port", 0)
            .with("upload.sftp.temp-suffixes", ".tmp")
            .with("upload.events.uri", hook.url())
            .with("upload.activity.keep", "1d")
            .with("upload.memory", "16MB")
            .with("upload.auth.admin-tokens", "admin")
            .with("upload.inboxes.acme.ssh-keys", PublicKeyEntry.toString(key.getPublic()))
            .with("upload.inboxes.flat.prefix", "flat-")
            .with("upload.inboxes.small.quota", "1000B")
            .with("upload.inboxes.small.allowed-types", "text/*");
    for (String inbox : List.of("acme", "bolt", "flat", "small")) {
      for (String right : List.of("read", "write", "admin")) {
        settings.with("upload.inboxes." + inbox + "." + right + "-tokens", inbox + "-" + right);
      }
    }
    return settings;
  }

  SftpLogin login(String token) throws IOException {
    return new SftpLogin(node, token.replaceFirst("-.*", ""), token);
  }

  Http admin() {
    return node.http().as("admin");
  }

  List<String> versions(String name) {
    return store.keys("names/" + name + "/@");
  }

  /** The name's newest version has these bytes in the bucket. */
  void assertHolds(String name, byte[] bytes) {
    assertThat(versions(name)).as("the versions of " + name).isNotEmpty();
    String key = versions(name).get(0).replaceFirst(".*-", "");
    assertThat(Arrays.mismatch(store.bytes(key), bytes)).isEqualTo(-1);
  }

  void assertNoWorkIsLeft() {
    eventually(
        () -> {
          assertThat(store.keys("tmp/")).isEmpty();
          assertThat(store.openUploads()).isEmpty();
          assertThat(node.http().as("admin").metric("hashdrop_transfers")).isZero();
        });
    node.awaitRest();
  }

  void assertNothingIsStored() {
    assertNoWorkIsLeft();
    assertThat(store.keys()).allMatch(key -> key.matches("(activity|outbox)/.*"));
  }

  static void assertRefused(ThrowingCallable request, int status, String reason) {
    assertThatThrownBy(request)
        .isInstanceOfSatisfying(
            SftpException.class, refusal -> assertThat(refusal.getStatus()).isEqualTo(status))
        .hasMessageContaining(reason);
  }

  static void assertRefused(ThrowingCallable request, String reason) {
    assertRefused(request, SSH_FX_FAILURE, reason);
  }
}
