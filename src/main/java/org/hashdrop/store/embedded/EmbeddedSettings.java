package org.hashdrop.store.embedded;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.ConstructorBinding;

/**
 * Where the embedded store keeps its data when that is not the data directory.
 *
 * @param sftpUrl Keeps the embedded store on an SFTP server, given as sftp://user@host:port/path.
 * @param sftpPassword Password for that server, or the passphrase of the key file.
 * @param sftpHostKey Fingerprint of that server's host key, as SHA256:...
 * @param sftpKeyFile Private key file with which to log in to that server.
 */
@ConfigurationProperties("upload.embedded")
public record EmbeddedSettings(
    @Nullable String sftpUrl,
    @Nullable String sftpPassword,
    @Nullable String sftpHostKey,
    @Nullable String sftpKeyFile) {

  @ConstructorBinding
  public EmbeddedSettings {}

  /** Settings with no key file. */
  public EmbeddedSettings(
      @Nullable String sftpUrl, @Nullable String sftpPassword, @Nullable String sftpHostKey) {
    this(sftpUrl, sftpPassword, sftpHostKey, null);
  }

  boolean usesSftp() {
    return sftpUrl != null && !sftpUrl.isBlank();
  }

  /** Leaves out the URL too, since someone may have put a password in it. */
  @Override
  public String toString() {
    return "EmbeddedSettings[" + (usesSftp() ? "SFTP" : "local") + "]";
  }
}
