package org.hashdrop.content;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Pattern;

/** A SHA-256 digest, as 64 lower-case hex digits. */
public record Sha256(String hex) {
  private static final Pattern HEX = Pattern.compile("[0-9a-f]{64}");

  public Sha256 {
    if (!HEX.matcher(hex).matches()) {
      throw new IllegalArgumentException("not a SHA-256 in lower-case hex");
    }
  }

  /** Reads a digest that a user gave in the field called {@code field}. */
  public static Sha256 parse(String text, String field) {
    String hex = text.strip().toLowerCase(Locale.ROOT);
    if (!HEX.matcher(hex).matches()) {
      throw Problem.BAD_PARAMETER.because(field + " must be 64 hex digits.");
    }
    return new Sha256(hex);
  }

  public static MessageDigest newDigest() {
    return Digests.of("SHA-256");
  }

  public static Sha256 fromBytes(byte[] digest) {
    return new Sha256(HexFormat.of().formatHex(digest));
  }

  public static Sha256 ofText(String text) {
    return fromBytes(newDigest().digest(text.getBytes(UTF_8)));
  }

  public String base64() {
    return Base64.getEncoder().encodeToString(HexFormat.of().parseHex(hex));
  }

  @Override
  public String toString() {
    return hex;
  }
}
