package org.hashdrop.model;

import static org.hashdrop.testing.Bytes.PART;

import java.util.List;
import org.hashdrop.testing.Bytes;

/** One of the few contents that all clients draw from. */
final class Sample {
  final byte[] bytes;
  final String sha256;
  final String key;
  private final String label;

  private Sample(String label, byte[] bytes) {
    this.label = label;
    this.bytes = bytes;
    this.sha256 = Bytes.sha256(bytes);
    this.key = sha256 + ".bin";
  }

  /** The small ones have one size, and two of them differ only in their first chunk. */
  static List<Sample> all() {
    byte[] first = Bytes.of(3000, 1);
    return List.of(
        new Sample("A", first),
        new Sample("A'", Bytes.withFlippedBit(first, 0)),
        new Sample("B", Bytes.of(3000, 2)),
        new Sample("large", Bytes.of(PART + 1000, 3)));
  }

  boolean isLarge() {
    return bytes.length > PART;
  }

  @Override
  public String toString() {
    return label;
  }
}
