package org.hashdrop.drop.remote;

import java.io.File;
import java.time.Duration;
import java.util.List;
import org.hashdrop.content.SetupException;
import org.hashdrop.remote.SshLogin;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.ConstructorBinding;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * How to reach the folders in UPLOAD_DROP_REMOTES.
 *
 * @param password Password for each remote drop folder whose URL does not contain one.
 * @param keyFile Private key file for logging in to SFTP drop folders.
 * @param keyPassphrase Passphrase of the key in UPLOAD_DROP_REMOTE_KEY_FILE.
 * @param hostKeys Fingerprints of the host keys to trust for SFTP drop folders, in the form
 *     SHA256:...
 * @param knownHosts A known_hosts file with the host keys to trust for SFTP drop folders. If
 *     neither this nor UPLOAD_DROP_REMOTE_HOST_KEYS is set, ~/.ssh/known_hosts is used.
 * @param caFile PEM file of the certificates to trust for FTPS drop folders. If unset, Java's own
 *     certificates are trusted.
 * @param parallel Maximum number of files that are picked up concurrently from one remote drop
 *     folder.
 * @param poll Polling interval: the minimum time between two listings of an idle remote drop
 *     folder.
 * @param timeout How long a remote drop folder's server may be unresponsive before it is treated as
 *     unavailable.
 * @param legacySsh Whether to allow ssh-rsa, SHA-1 key exchange and CBC ciphers when an SFTP drop
 *     folder's server supports nothing better.
 */
@ConfigurationProperties("upload.drop.remote")
public record RemoteSettings(
    @DefaultValue("") String password,
    @DefaultValue("") String keyFile,
    @DefaultValue("") String keyPassphrase,
    @DefaultValue List<String> hostKeys,
    @DefaultValue("") String knownHosts,
    @DefaultValue("") String caFile,
    @DefaultValue("4") int parallel,
    @DefaultValue("5s") Duration poll,
    @DefaultValue("30s") Duration timeout,
    @DefaultValue("false") boolean legacySsh) {
  public RemoteSettings(
      String password,
      String keyFile,
      String keyPassphrase,
      List<String> hostKeys,
      String knownHosts,
      String caFile,
      int parallel,
      Duration poll,
      Duration timeout) {
    this(
        password,
        keyFile,
        keyPassphrase,
        hostKeys,
        knownHosts,
        caFile,
        parallel,
        poll,
        timeout,
        false);
  }

  @ConstructorBinding
  public RemoteSettings {
    SetupException.require(
        parallel >= 1 && parallel <= 64, "UPLOAD_DROP_REMOTE_PARALLEL must be from 1 to 64.");
    SetupException.require(!poll.isNegative(), "UPLOAD_DROP_REMOTE_POLL cannot be negative.");
    SetupException.require(
        timeout.toMillis() > 0 && timeout.toHours() < 24,
        "UPLOAD_DROP_REMOTE_TIMEOUT must be more than 0s and less than 24h.");
    SetupException.require(
        hostKeys.stream().allMatch(key -> key.matches("SHA256:[A-Za-z0-9+/]{43}=?")),
        "UPLOAD_DROP_REMOTE_HOST_KEYS must hold fingerprints as ssh-keygen -l prints them: SHA256:...");
    requireReadable(keyFile, "UPLOAD_DROP_REMOTE_KEY_FILE");
    requireReadable(knownHosts, "UPLOAD_DROP_REMOTE_KNOWN_HOSTS");
    requireReadable(caFile, "UPLOAD_DROP_REMOTE_CA_FILE");
  }

  /** The message omits the value, since someone may have pasted the key itself there. */
  private static void requireReadable(String file, String variable) {
    SetupException.require(
        file.isEmpty() || (new File(file).isFile() && new File(file).canRead()),
        variable + " must name a file that can be read.");
  }

  SshLogin sshLogin(RemoteUrl url) {
    String usualHosts =
        hostKeys.isEmpty() ? System.getProperty("user.home") + "/.ssh/known_hosts" : "";
    SshLogin.Variables variables =
        new SshLogin.Variables(
            "UPLOAD_DROP_REMOTE_PASSWORD",
            "UPLOAD_DROP_REMOTE_KEY_FILE",
            "UPLOAD_DROP_REMOTE_KEY_PASSPHRASE",
            "UPLOAD_DROP_REMOTE_HOST_KEYS",
            "UPLOAD_DROP_REMOTE_LEGACY_SSH");
    return new SshLogin(
        url.server(),
        url.passwordOr(this),
        keyFile,
        keyPassphrase,
        hostKeys,
        knownHosts.isEmpty() ? usualHosts : knownHosts,
        legacySsh,
        timeout,
        variables);
  }

  int timeoutMillis() {
    return (int) timeout.toMillis();
  }

  @Override
  public String toString() {
    return "RemoteSettings[secrets left out]";
  }
}
