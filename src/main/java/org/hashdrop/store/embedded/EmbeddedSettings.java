package org.hashdrop.store.embedded;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.remote.ServerUrl;
import org.hashdrop.remote.SshLogin;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.ConstructorBinding;

/**
 * Where the embedded store keeps its data when that is not the data directory.
 *
 * @param sftpUrl Keeps the embedded store on an SFTP server, given as sftp://user@host:port/path.
 * @param sftpPassword Password for the embedded store's SFTP server. If a key file is set, this is
 *     the key's passphrase.
 * @param sftpHostKey Host key fingerprint of the embedded store's SFTP server, in the form
 *     SHA256:...
 * @param sftpKeyFile Private key file for logging in to the embedded store's SFTP server.
 * @param smbUrl Keeps the embedded store on an SMB share, given as smb://user@host/share/path.
 * @param smbPassword Password for the embedded store's SMB share.
 */
@ConfigurationProperties("upload.embedded")
public record EmbeddedSettings(
    @Nullable String sftpUrl,
    @Nullable String sftpPassword,
    @Nullable String sftpHostKey,
    @Nullable String sftpKeyFile,
    @Nullable String smbUrl,
    @Nullable String smbPassword) {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  @ConstructorBinding
  public EmbeddedSettings {
    SetupException.require(
        !isSet(sftpUrl) || !isSet(smbUrl),
        "Set UPLOAD_EMBEDDED_SFTP_URL or UPLOAD_EMBEDDED_SMB_URL, not both.");
  }

  /** Settings for SFTP. */
  public EmbeddedSettings(
      @Nullable String sftpUrl,
      @Nullable String sftpPassword,
      @Nullable String sftpHostKey,
      @Nullable String sftpKeyFile) {
    this(sftpUrl, sftpPassword, sftpHostKey, sftpKeyFile, null, null);
  }

  /** Settings for SFTP with no key file. */
  public EmbeddedSettings(
      @Nullable String sftpUrl, @Nullable String sftpPassword, @Nullable String sftpHostKey) {
    this(sftpUrl, sftpPassword, sftpHostKey, null);
  }

  private static boolean isSet(@Nullable String value) {
    return value != null && !value.isBlank();
  }

  @Internal
  public boolean isRemote() {
    return isSet(sftpUrl) || isSet(smbUrl);
  }

  /** The volume on a server; empty if the store is in the data directory. */
  Optional<Volume> remoteVolume() {
    if (isSet(smbUrl)) {
      return Optional.of(
          new SmbVolume(url(smbUrl, "smb"), requireNonNullElse(smbPassword, ""), TIMEOUT));
    }
    return isSet(sftpUrl) ? Optional.of(new SftpVolume(sshLogin())) : Optional.empty();
  }

  private static ServerUrl url(@Nullable String text, String scheme) {
    String variable = "UPLOAD_EMBEDDED_" + scheme.toUpperCase(Locale.ROOT) + "_URL";
    String given = requireNonNull(text).strip();
    // An @ in a path needs no escape here, since there is no password to confuse it with.
    int path = given.indexOf('/', given.indexOf("//") + 2);
    String form =
        variable + " must look like " + scheme + "://user@host/path, with no password in it.";
    SetupException.require(
        given.matches("(?is)" + scheme + "://(?![^/]*:[^/]*@)(?![^@]*:[^@]*/[^@]*@).*"), form);
    return ServerUrl.parse(
        path < 0 ? given : given.substring(0, path) + given.substring(path).replace("@", "%40"),
        variable);
  }

  private SshLogin sshLogin() {
    ServerUrl url = url(sftpUrl, "sftp");
    String hostKey = requireNonNullElse(sftpHostKey, "").strip();
    SetupException.require(
        hostKey.matches("SHA256:[A-Za-z0-9+/]{43}=?"),
        "Set UPLOAD_EMBEDDED_SFTP_HOST_KEY to the fingerprint of the server's host key, as SHA256:..., which ssh-keygen -l prints.");
    String secret = requireNonNullElse(sftpPassword, "");
    String keyFile = requireNonNullElse(sftpKeyFile, "");
    SetupException.require(
        !secret.isEmpty() || !keyFile.isEmpty(),
        "Set UPLOAD_EMBEDDED_SFTP_PASSWORD or UPLOAD_EMBEDDED_SFTP_KEY_FILE to log in to the SFTP server.");
    String password = "UPLOAD_EMBEDDED_SFTP_PASSWORD";
    // Legacy algorithms are always allowed, since stored data must stay reachable however old the
    // server is. They have the lowest preference.
    return new SshLogin(
        url,
        keyFile.isEmpty() ? secret : "",
        keyFile,
        secret,
        List.of(hostKey),
        "",
        true,
        TIMEOUT,
        new SshLogin.Variables(
            password,
            "UPLOAD_EMBEDDED_SFTP_KEY_FILE",
            password,
            "UPLOAD_EMBEDDED_SFTP_HOST_KEY",
            ""));
  }

  /** Leaves out the URLs too, since someone may have put a password in one. */
  @Override
  public String toString() {
    return "EmbeddedSettings";
  }
}
