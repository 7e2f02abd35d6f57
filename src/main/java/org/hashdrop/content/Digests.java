package org.hashdrop.content;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Message digests, without the checked exceptions. */
@Internal
public final class Digests {
  private Digests() {}

  public static MessageDigest of(String algorithm) {
    try {
      return MessageDigest.getInstance(algorithm);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM has no " + algorithm, e);
    }
  }

  /** An independent copy of a digest, including the bytes that it has seen so far. */
  public static MessageDigest copy(MessageDigest digest) {
    try {
      return (MessageDigest) digest.clone();
    } catch (CloneNotSupportedException e) {
      throw new IllegalStateException("this JVM cannot copy " + digest.getAlgorithm(), e);
    }
  }
}
