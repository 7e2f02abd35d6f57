package org.hashdrop.store.embedded;

import static com.google.common.base.Strings.emptyToNull;
import static com.google.common.base.Strings.nullToEmpty;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.util.ArrayList;
import java.util.List;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.util.security.SecurityUtils;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;

/** The SFTP settings, checked. */
record SftpTarget(URI url, String hostKey, @Nullable String password, List<KeyPair> keys) {
  static SftpTarget of(EmbeddedSettings settings) {
    URI url = parse(nullToEmpty(settings.sftpUrl()).strip());
    String hostKey = nullToEmpty(settings.sftpHostKey()).strip().replace("=", "");
    SetupException.require(
        hostKey.matches("SHA256:[A-Za-z0-9+/]{43}"),
        "Set upload.embedded.sftp-host-key to the fingerprint of the server's host key, as SHA256:..., which ssh-keygen -l prints.");
    String password = emptyToNull(settings.sftpPassword());
    String keyFile = emptyToNull(settings.sftpKeyFile());
    SetupException.require(
        password != null || keyFile != null,
        "Set upload.embedded.sftp-password or upload.embedded.sftp-key-file to log in to the SFTP server.");
    return keyFile == null
        ? new SftpTarget(url, hostKey, password, List.of())
        : new SftpTarget(url, hostKey, null, readKeys(keyFile, password));
  }

  private static URI parse(String text) {
    String form =
        "upload.embedded.sftp-url must look like sftp://user@host:port/path, with no password in it.";
    try {
      URI url = new URI(text);
      SetupException.require(
          "sftp".equalsIgnoreCase(url.getScheme())
              && url.getHost() != null
              && url.getPort() <= 65_535
              && url.getRawUserInfo() != null
              && !url.getRawUserInfo().contains(":")
              && url.getRawQuery() == null
              && url.getRawFragment() == null,
          form);
      return url;
    } catch (URISyntaxException quotesTheUrl) {
      throw new SetupException(form);
    }
  }

  private static List<KeyPair> readKeys(String file, @Nullable String passphrase) {
    // The value stays out of the message, since someone may have given the key and not its path.
    String unreadable =
        "upload.embedded.sftp-key-file must name a readable private key, with its passphrase, if it has one, in upload.embedded.sftp-password.";
    List<KeyPair> keys = new ArrayList<>();
    try (InputStream in = Files.newInputStream(Path.of(file))) {
      Iterable<KeyPair> found =
          SecurityUtils.loadKeyPairIdentities(
              null, NamedResource.ofName("key"), in, FilePasswordProvider.of(passphrase));
      if (found != null) {
        found.forEach(keys::add);
      }
    } catch (IOException | GeneralSecurityException | RuntimeException e) {
      throw new SetupException(unreadable);
    }
    SetupException.require(!keys.isEmpty(), unreadable);
    return keys;
  }

  int port() {
    return url.getPort() < 0 ? 22 : url.getPort();
  }

  /** The store's directory. With no path, or one under "/~", it is relative to the user's home. */
  String directory() {
    String path = url.getPath().isEmpty() ? "." : url.getPath();
    return path.replaceFirst("^/~(?=/|$)", ".").replaceFirst("(?<=.)/+$", "");
  }

  @Override
  public String toString() {
    return url.toString();
  }
}
