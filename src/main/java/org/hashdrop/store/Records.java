package org.hashdrop.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import org.hashdrop.content.Json;
import org.hashdrop.content.Sha256;

/**
 * The format of our small records in the bucket: a line of JSON, then a line with its SHA-256.
 * Stores verify what they receive but not what they send, and a flipped bit can leave JSON valid.
 */
final class Records {
  private Records() {}

  static byte[] encode(Object record) {
    String json = Json.write(record);
    return (json + "\n" + Sha256.ofText(json) + "\n").getBytes(UTF_8);
  }

  /** Empty if the bytes are damaged. */
  static <T> Optional<T> decode(byte[] bytes, Class<T> type) {
    String[] lines = new String(bytes, UTF_8).split("\n", -1);
    return lines.length == 3 && lines[1].equals(Sha256.ofText(lines[0]).hex())
        ? Optional.of(Json.read(lines[0].getBytes(UTF_8), type))
        : Optional.empty();
  }
}
