package org.hashdrop.resumable.tus;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.Internal;
import org.hashdrop.memory.PartBuffer;

/**
 * A checksum over S3 parts of equal size: the CRC-32C of each part, folded into one number. Unlike
 * a running SHA-256, it fits in an object key, and another node can continue it.
 */
@Internal
public final class PartsCheck implements CheckedStream.Check {
  private final long partSize;
  private final long expected;
  private final CRC32C crc = new CRC32C();
  private long folded;
  private long inPart;

  public PartsCheck(long partSize, long expected) {
    this.partSize = partSize;
    this.expected = expected;
  }

  /** The check after one more part. The check of no parts is 0. */
  static long extend(long check, PartBuffer part) {
    return fold(check, part.crc32c());
  }

  private static long fold(long check, long crc) {
    return check * 0x9e3779b97f4a7c15L + crc;
  }

  @Override
  public void update(ByteBuffer bytes) {
    while (bytes.hasRemaining()) {
      int count = (int) Math.min(bytes.remaining(), partSize - inPart);
      crc.update(bytes.slice(bytes.position(), count));
      bytes.position(bytes.position() + count);
      inPart += count;
      if (inPart == partSize) {
        folded = fold(folded, crc.getValue());
        crc.reset();
        inPart = 0;
      }
    }
  }

  @Override
  public boolean passes() {
    return expected == (inPart == 0 ? folded : fold(folded, crc.getValue()));
  }
}
