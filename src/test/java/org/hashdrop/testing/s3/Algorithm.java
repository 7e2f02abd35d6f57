package org.hashdrop.testing.s3;

import java.util.Base64;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.Checksum;

/** The algorithms of the x-amz-checksum-* headers. */
enum Algorithm {
  CRC32,
  CRC32C,
  SHA1,
  SHA256;

  static Algorithm named(String name) {
    return Stream.of(values())
        .filter(algorithm -> algorithm.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () -> Refusal.violation(501, "NotImplemented", "No checksum algorithm " + name));
  }

  String header() {
    return "x-amz-checksum-" + name().toLowerCase(Locale.ROOT);
  }

  String element() {
    return "Checksum" + name();
  }

  String of(Blob content) {
    byte[] value =
        switch (this) {
          case CRC32 -> crc(new java.util.zip.CRC32(), content);
          case CRC32C -> crc(new java.util.zip.CRC32C(), content);
          case SHA1 -> content.digest("SHA-1");
          case SHA256 -> content.digest("SHA-256");
        };
    return Base64.getEncoder().encodeToString(value);
  }

  private static byte[] crc(Checksum crc, Blob content) {
    content.writeTo(crc::update);
    long value = crc.getValue();
    return new byte[] {
      (byte) (value >> 24), (byte) (value >> 16), (byte) (value >> 8), (byte) value
    };
  }
}
