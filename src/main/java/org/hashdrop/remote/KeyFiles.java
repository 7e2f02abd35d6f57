package org.hashdrop.remote;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.util.ArrayList;
import java.util.List;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.config.keys.loader.KeyPairResourceParser;
import org.apache.sshd.common.util.security.SecurityUtils;
import org.apache.sshd.putty.PuttyKeyUtils;
import org.hashdrop.content.Internal;
import org.hashdrop.io.TextFiles;

/** Reads private SSH keys in OpenSSH's, PEM and PuTTY's formats. */
@Internal
public final class KeyFiles {
  private KeyFiles() {}

  /**
   * Returns the file's keys, or none if it is unreadable. The error is dropped: it may quote a key.
   */
  public static List<KeyPair> read(String file, String passphrase) {
    try {
      List<String> lines = TextFiles.decode(Files.readAllBytes(Path.of(file))).lines().toList();
      KeyPairResourceParser parser =
          String.join("", lines).startsWith("PuTTY")
              ? PuttyKeyUtils.DEFAULT_INSTANCE
              : SecurityUtils.getKeyPairResourceParser();
      return List.copyOf(
          parser.loadKeyPairs(
              null,
              NamedResource.ofName("key"),
              FilePasswordProvider.of(passphrase),
              new ArrayList<>(lines)));
    } catch (IOException | GeneralSecurityException | RuntimeException quotesTheKey) {
      return List.of();
    }
  }
}
