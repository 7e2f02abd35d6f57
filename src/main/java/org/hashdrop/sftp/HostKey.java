package org.hashdrop.sftp;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;
import org.hashdrop.io.TextFiles;
import org.hashdrop.remote.KeyFiles;
import org.hashdrop.settings.SftpSettings;
import org.hashdrop.settings.UploadSettings;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/** The SSH host key, which identifies the server to partners. */
@Component
@Lazy
final class HostKey {
  private final String given;
  private final Path own;

  HostKey(SftpSettings sftp, UploadSettings upload) {
    given = sftp.hostKey();
    own = upload.dataPath().resolve("sftp-host-key");
  }

  static String fingerprints(List<KeyPair> keys) {
    return keys.stream()
        .map(key -> KeyUtils.getFingerPrint(key.getPublic()))
        .collect(Collectors.joining(" and "));
  }

  boolean isYetToBeMade() {
    return given.isEmpty() && !Files.exists(own);
  }

  List<KeyPair> readOrMake() {
    if (isYetToBeMade()) {
      make();
    }
    String path = given.isEmpty() ? own.toString() : given;
    List<KeyPair> keys = KeyFiles.read(path, "");
    // The setting's value stays out of the message, since it may be the key itself.
    String file = given.isEmpty() ? own.toString() : "The file that UPLOAD_SFTP_HOST_KEY names";
    if (keys.isEmpty()) {
      throw new SetupException(file + " " + whyUnusable(path));
    }
    SetupException.require(
        keys.stream().map(KeyPair::getPublic).allMatch(ServerAlgorithms::isStrong),
        file + " holds a weak key; use Ed25519, ECDSA, or RSA of 2,048 bits or more.");
    return keys;
  }

  /**
   * Explains why the key is unusable. Creating a new key is the last suggestion, since every
   * partner's client would then refuse the server.
   */
  private static String whyUnusable(String path) {
    try {
      return TextFiles.decode(Files.readAllBytes(Path.of(path))).matches("(?s)(ssh|ecdsa)-.*")
          ? "is a public key; name the private one, which has no .pub at its end."
          : "must be a private key without a passphrase; remove a passphrase with ssh-keygen -p, or make a key with: ssh-keygen -t ed25519 -N '' -f host-key";
    } catch (NoSuchFileException | InvalidPathException e) {
      return "does not exist; give the path of the private key.";
    } catch (IOException e) {
      return "cannot be read; it must be a file that this user may read.";
    }
  }

  /** Creates an ECDSA key, since some clients that partners still run do not support Ed25519. */
  private void make() {
    try {
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(
          KeyUtils.generateKeyPair(KeyPairProvider.ECDSA_SHA2_NISTP256, 256),
          "hashdrop",
          null,
          text);
      // Only its owner can read a temporary file, and the move leaves no half-written key.
      Path whole = Files.createTempFile(Files.createDirectories(own.getParent()), "sftp-", ".new");
      Files.write(whole, text.toByteArray(), StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.move(whole, own);
    } catch (IOException | GeneralSecurityException e) {
      throw new SetupException(
          "The SFTP server's host key cannot be written to %s (%s); make that folder writable, or set UPLOAD_SFTP_HOST_KEY."
              .formatted(own, Reasons.of(e)));
    }
  }
}
