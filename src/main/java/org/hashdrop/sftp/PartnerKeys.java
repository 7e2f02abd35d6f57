package org.hashdrop.sftp;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.sshd.common.config.keys.OpenSshCertificate;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.PublicKeyEntryResolver;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.Inbox;

/** Reads an inbox's public keys. */
final class PartnerKeys {
  /** Every Base64-encoded SSH key starts with this text. */
  private static final String ENCODED_KEY = "AAAA";

  private static final Pattern PLAIN_KEY = Pattern.compile("[\\w@.-]+\\s+" + ENCODED_KEY + ".*");

  private PartnerKeys() {}

  /** Each item of the setting is one line of authorized_keys, or several. */
  static List<PublicKey> of(Inbox inbox) {
    List<PublicKey> keys = new ArrayList<>();
    boolean inComment = false;
    for (String item : inbox.sshKeys()) {
      boolean afterComma = true;
      for (String line : item.lines().map(String::strip).toList()) {
        // A list in one string is split at every comma, also at one in a key's comment.
        boolean restOfComment = afterComma && inComment && !line.contains(ENCODED_KEY);
        if (!line.isEmpty() && !line.startsWith("#") && !restOfComment) {
          keys.add(
              parse(line, "Key " + (keys.size() + 1) + " of " + inbox.variable() + "_SSH_KEYS"));
        }
        inComment = restOfComment || line.startsWith("#") || line.split("\\s+", 3).length == 3;
        afterComma = false;
      }
    }
    return keys;
  }

  /** The line stays out of the messages, since it may be part of a private key. */
  private static PublicKey parse(String line, String which) {
    SetupException.require(
        !line.contains("PRIVATE KEY") && !line.startsWith("PuTTY"),
        which + " is a private key; give the line in its .pub file.");
    SetupException.require(
        !line.contains("BEGIN"),
        which + " is not in OpenSSH's format; convert it with: ssh-keygen -i -f FILE");
    SetupException.require(
        PLAIN_KEY.matcher(line).matches(),
        which
            + " must look like \"ssh-ed25519 AAAA… comment\". Options such as from= and paths of files are not supported.");
    PublicKey key;
    try {
      key =
          PublicKeyEntry.parsePublicKeyEntry(line.replaceAll("\\s+", " "))
              .resolvePublicKey(null, Map.of(), PublicKeyEntryResolver.FAILING);
    } catch (IOException | GeneralSecurityException | RuntimeException e) {
      throw new SetupException(which + " is truncated or of an unknown type; copy it again.");
    }
    SetupException.require(
        !(key instanceof OpenSshCertificate), which + " is a certificate; give the plain key.");
    SetupException.require(
        ServerAlgorithms.isStrong(key),
        which + " is weak; use Ed25519, ECDSA, or RSA of 2,048 bits or more.");
    return key;
  }
}
