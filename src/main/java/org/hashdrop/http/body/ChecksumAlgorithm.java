package org.hashdrop.http.body;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.Adler32;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.hashdrop.content.Digests;

/** The checksums that clients send. */
enum ChecksumAlgorithm {
  MD5(16, digest("MD5"), "md5"),
  SHA_1(20, digest("SHA-1"), "sha", "sha1"),
  SHA_256(32, digest("SHA-256"), "sha256"),
  SHA_384(48, digest("SHA-384"), "sha384"),
  SHA_512(64, digest("SHA-512"), "sha512"),
  CRC_32(4, sum(CRC32::new), "crc32"),
  CRC_32C(4, sum(CRC32C::new), "crc32c"),
  ADLER_32(4, sum(Adler32::new), "adler", "adler32");

  /** A checksum being computed. Its value may be read only once. */
  record Running(Consumer<ByteBuffer> update, Supplier<byte[]> value) {}

  private final int bytes;

  @SuppressWarnings("ImmutableEnumChecker") // It has no state.
  private final Supplier<Running> start;

  private final String names;

  ChecksumAlgorithm(int bytes, Supplier<Running> start, String... names) {
    this.bytes = bytes;
    this.start = start;
    this.names = String.join("|", names);
  }

  static Optional<ChecksumAlgorithm> named(String name) {
    String plain = name.strip().toLowerCase(Locale.ROOT).replace("-", "");
    return Stream.of(values()).filter(each -> plain.matches(each.names)).findFirst();
  }

  Running start() {
    return start.get();
  }

  /** Reads hex or base64, whose lengths tell them apart. Empty if it is neither. */
  Optional<byte[]> decode(String text) {
    String value = text.strip().replaceAll("^[:\"]|[:\"]$", "");
    if (value.matches("\\p{XDigit}{" + 2 * bytes + "}")) {
      return Optional.of(HexFormat.of().parseHex(value));
    }
    try {
      byte[] decoded = Base64.getDecoder().decode(value.replace('-', '+').replace('_', '/'));
      return Optional.of(decoded).filter(found -> found.length == bytes);
    } catch (IllegalArgumentException notBase64) {
      return Optional.empty();
    }
  }

  private static Supplier<Running> digest(String name) {
    return () -> {
      MessageDigest digest = Digests.of(name);
      return new Running(digest::update, digest::digest);
    };
  }

  private static Supplier<Running> sum(Supplier<Checksum> create) {
    return () -> {
      Checksum sum = create.get();
      return new Running(
          sum::update, () -> ByteBuffer.allocate(4).putInt((int) sum.getValue()).array());
    };
  }
}
