package org.hashdrop.content;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.function.Predicate;
import java.util.zip.CRC32C;

/**
 * Reads back bytes that we stored earlier, and fails if they have changed. Otherwise a bit that
 * flipped in transit would be hashed and acknowledged as the client's data.
 */
@Internal
public final class CheckedStream extends BulkInputStream {
  /** Is given all bytes as they are read, and then says whether they are correct. */
  public interface Check {
    void update(ByteBuffer bytes);

    boolean passes();

    static Check of(MessageDigest digest, Predicate<byte[]> isRight) {
      return new Check() {
        @Override
        public void update(ByteBuffer bytes) {
          digest.update(bytes);
        }

        @Override
        public boolean passes() {
          return isRight.test(digest.digest());
        }
      };
    }
  }

  private static final String CHANGED =
      "Bytes of this upload came back changed from the store. Send the request again, or restart the upload.";

  private final InputStream source;
  private final Check check;
  private long wanted;

  /**
   * Yields the first {@code wanted} bytes. The whole source is read and checked before the last of
   * them is returned.
   */
  public CheckedStream(InputStream source, long wanted, Check check) {
    this.source = source;
    this.wanted = wanted;
    this.check = check;
  }

  /** Creates a checked stream for a source whose CRC-32C is known. */
  public static InputStream withCrc32c(InputStream source, long wanted, long expected) {
    CRC32C crc = new CRC32C();
    return new CheckedStream(
        source,
        wanted,
        new Check() {
          @Override
          public void update(ByteBuffer bytes) {
            crc.update(bytes);
          }

          @Override
          public boolean passes() {
            return crc.getValue() == expected;
          }
        });
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    if (wanted == 0) {
      return -1;
    }
    int count = source.read(into, offset, (int) Math.min(length, wanted));
    if (count < 0) {
      throw changed();
    }
    check.update(ByteBuffer.wrap(into, offset, count));
    wanted -= count;
    if (wanted == 0) {
      checkRest();
    }
    return count;
  }

  private void checkRest() throws IOException {
    byte[] scrap = new byte[4 * Sizes.KIB];
    for (int count = source.read(scrap); count >= 0; count = source.read(scrap)) {
      check.update(ByteBuffer.wrap(scrap, 0, count));
    }
    if (!check.passes()) {
      throw changed();
    }
  }

  private static ProblemException changed() {
    return Problem.STORE_UNAVAILABLE.because(CHANGED);
  }

  /** True if {@code failure} says that bytes have failed their check. */
  public static boolean isCauseOf(ProblemException failure) {
    return failure.detail().equals(CHANGED);
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  /** All {@code length} bytes of {@code source}, which must have this digest. */
  @Internal
  public static CheckedStream withSha256(InputStream source, long length, Sha256 digest) {
    return new CheckedStream(
        source,
        length,
        Check.of(Sha256.newDigest(), found -> Sha256.fromBytes(found).equals(digest)));
  }
}
