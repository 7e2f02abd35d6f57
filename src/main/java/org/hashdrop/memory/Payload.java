package org.hashdrop.memory;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import java.util.zip.CRC32C;
import org.hashdrop.content.Digests;
import org.hashdrop.content.Internal;
import org.hashdrop.io.JoinedStream;

/** A request body that can be checksummed, and sent any number of times. */
@Internal
public interface Payload {
  long size();

  /** The caller closes the stream. */
  InputStream open();

  byte[] digest(String algorithm);

  long crc32c();

  static Payload of(byte[] bytes) {
    return of(List.of(ByteBuffer.wrap(bytes)));
  }

  static Payload of(List<ByteBuffer> slices) {
    CRC32C crc = new CRC32C();
    slices.forEach(slice -> crc.update(slice.duplicate()));
    return new OfSlices(slices, crc.getValue());
  }

  /** Bytes in memory. */
  record OfSlices(List<ByteBuffer> slices, long crc32c) implements Payload {
    @Override
    public long size() {
      return slices.stream().mapToLong(ByteBuffer::remaining).sum();
    }

    @Override
    public InputStream open() {
      return JoinedStream.of(slices);
    }

    @Override
    public byte[] digest(String algorithm) {
      MessageDigest digest = Digests.of(algorithm);
      slices.forEach(slice -> digest.update(slice.duplicate()));
      return digest.digest();
    }
  }
}
