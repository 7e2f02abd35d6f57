package org.hashdrop.remote;

import java.time.Duration;
import java.util.List;
import org.hashdrop.content.Internal;

/**
 * How to log in to an SFTP server. A value that is not set is empty.
 *
 * @param knownHosts a file of host keys, which need not exist
 * @param legacy whether algorithms based on SHA-1 or CBC are offered too, after the others
 */
@Internal
public record SshLogin(
    ServerUrl url,
    String password,
    String keyFile,
    String passphrase,
    List<String> fingerprints,
    String knownHosts,
    boolean legacy,
    Duration timeout,
    Variables variables) {
  /** The names of the settings, for error messages. */
  public record Variables(
      String password, String keyFile, String passphrase, String hostKeys, String legacy) {}

  @Override
  public String toString() {
    return url.toString();
  }
}
