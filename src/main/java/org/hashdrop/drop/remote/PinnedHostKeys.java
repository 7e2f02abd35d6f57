package org.hashdrop.drop.remote;

import com.jcraft.jsch.HostKey;
import com.jcraft.jsch.HostKeyRepository;
import com.jcraft.jsch.UserInfo;
import java.util.Base64;
import java.util.List;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;

/**
 * Trusts the keys with given fingerprints and those in a known_hosts file, and learns no others.
 */
final class PinnedHostKeys implements HostKeyRepository {
  private final List<String> fingerprints;
  private final HostKeyRepository knownHosts;
  private @Nullable String rejected;

  PinnedHostKeys(List<String> fingerprints, HostKeyRepository knownHosts) {
    this.fingerprints = fingerprints.stream().map(print -> print.replace("=", "")).toList();
    this.knownHosts = knownHosts;
  }

  /** The fingerprint of the key that the server showed, if it is not trusted. */
  @Nullable String rejected() {
    return rejected;
  }

  @Override
  public int check(String host, byte[] key) {
    String fingerprint =
        "SHA256:"
            + Base64.getEncoder().withoutPadding().encodeToString(Sha256.newDigest().digest(key));
    int verdict = fingerprints.contains(fingerprint) ? OK : knownHosts.check(host, key);
    rejected = verdict == OK ? null : fingerprint;
    return verdict;
  }

  @Override
  public void add(HostKey key, UserInfo user) {}

  @Override
  public void remove(String host, String type) {}

  @Override
  public void remove(String host, String type, byte[] key) {}

  @Override
  public String getKnownHostsRepositoryID() {
    return knownHosts.getKnownHostsRepositoryID();
  }

  @Override
  public HostKey[] getHostKey() {
    return knownHosts.getHostKey();
  }

  @Override
  public HostKey[] getHostKey(String host, String type) {
    return knownHosts.getHostKey(host, type);
  }
}
