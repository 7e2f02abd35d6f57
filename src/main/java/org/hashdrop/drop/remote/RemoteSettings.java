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
 * @param password Password for each remote folder whose URL holds none.
 * @param keyFile Private key file for SFTP.
 * @param keyPassphrase Passphrase of that key.
 * @param hostKeys Fingerprints of the SFTP host keys to trust, as SHA256:...
 * @param knownHosts File of SFTP host keys to trust. Unset, it is ~/.ssh/known_hosts.
 * @param caFile PEM file of the certificates to trust for FTPS. Unset, Java's own are trusted.
 * @param parallel Most files that are taken from one remote folder at once.
 * @param poll Least time between two listings of an idle remote folder.
 * @param timeout How long a server may be silent before it counts as away.
 * @param legacySsh Whether to use ssh-rsa, SHA-1 key exchange or CBC with an SFTP server that has
 *     nothing better.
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

  /** The value is left out, since someone may have put the key itself there. */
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
