package org.hashdrop.trail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.util.HexFormat;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;

/**
 * A Bloom filter of 128 bits over the fields of a batch's entries. It is part of the batch's key,
 * so a search reads only the batches that may contain a match. Guava's BloomFilter is not used
 * because it has no short text form of fixed length.
 */
record Summary(long high, long low) {
  static final Summary EMPTY = new Summary(0, 0);

  /** Deeper folders would only fill the filter. */
  private static final int FOLDER_DEPTH = 3;

  static Summary parse(String hex) {
    return new Summary(
        HexFormat.fromHexDigitsToLong(hex, 0, 16), HexFormat.fromHexDigitsToLong(hex, 16, 32));
  }

  static Summary of(Entry entry) {
    return ofTerm("action", entry.action())
        .plus(ofTerm("inbox", entry.inbox()))
        .plus(ofTerm("key", entry.key()))
        .plus(ofTerm("id", entry.sharedId()))
        .plus(ofFolders(requireNonNullElse(entry.file(), "")));
  }

  /** One bit in each half; none for a null value. */
  static Summary ofTerm(String field, @Nullable String value) {
    if (value == null) {
      return EMPTY;
    }
    byte[] hash = Sha256.newDigest().digest((field + ":" + value).getBytes(UTF_8));
    return new Summary(1L << (hash[0] & 63), 1L << (hash[1] & 63));
  }

  /** The summary of the folders in a name, or in a prefix of a name. */
  static Summary ofFolders(String name) {
    Summary folders = EMPTY;
    int end = name.indexOf('/');
    for (int depth = 0; depth < FOLDER_DEPTH && end >= 0; depth++) {
      folders = folders.plus(ofTerm("folder", name.substring(0, end)));
      end = name.indexOf('/', end + 1);
    }
    return folders;
  }

  Summary plus(Summary other) {
    return new Summary(high | other.high, low | other.low);
  }

  boolean mayHold(Summary wanted) {
    return plus(wanted).equals(this);
  }

  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(high) + HexFormat.of().toHexDigits(low);
  }
}
