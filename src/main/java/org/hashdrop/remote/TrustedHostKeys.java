package org.hashdrop.remote;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.util.List;
import java.util.stream.Stream;
import org.apache.sshd.client.config.hosts.KnownHostEntry;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntryResolver;
import org.apache.sshd.common.digest.BuiltinDigests;
import org.hashdrop.io.TextFiles;

/**
 * Trusts the host keys that have a configured fingerprint or are in a known_hosts file. It never
 * trusts a new key on first use.
 */
final class TrustedHostKeys {
  private final SshLogin login;

  TrustedHostKeys(SshLogin login) {
    this.login = login;
  }

  static String fingerprint(PublicKey key) {
    return KeyUtils.getFingerPrint(BuiltinDigests.sha256, key);
  }

  boolean trusts(PublicKey key) {
    String print = fingerprint(key);
    List<KnownHostEntry> known = entries().filter(entry -> holds(entry, key)).toList();
    return known.stream().noneMatch(entry -> "revoked".equals(entry.getMarker()))
        && (known.stream().anyMatch(entry -> entry.getMarker() == null)
            || login.fingerprints().stream()
                .anyMatch(pinned -> pinned.replace("=", "").equals(print)));
  }

  /** Reads the file at each login, so that a key can be added without a restart. */
  private Stream<KnownHostEntry> entries() {
    try {
      return login.knownHosts().isEmpty()
          ? Stream.empty()
          : TextFiles.decode(Files.readAllBytes(Path.of(login.knownHosts())))
              .lines()
              .flatMap(TrustedHostKeys::parse)
              .filter(entry -> entry.isHostMatch(login.url().hostName(), login.url().port()));
    } catch (IOException none) {
      return Stream.empty();
    }
  }

  private static Stream<KnownHostEntry> parse(String line) {
    try {
      return Stream.ofNullable(KnownHostEntry.parseKnownHostEntry(line));
    } catch (RuntimeException malformed) {
      return Stream.empty();
    }
  }

  private static boolean holds(KnownHostEntry entry, PublicKey key) {
    try {
      return KeyUtils.compareKeys(
          key, entry.getKeyEntry().resolvePublicKey(null, PublicKeyEntryResolver.IGNORING));
    } catch (IOException | GeneralSecurityException ofAnotherKind) {
      return false;
    }
  }
}
