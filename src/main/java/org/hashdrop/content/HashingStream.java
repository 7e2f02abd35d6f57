package org.hashdrop.content;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** Hashes and counts what is read through it. Used by one thread. */
public final class HashingStream extends BulkInputStream {
  private final InputStream source;
  private final MessageDigest digest = Sha256.newDigest();
  private long size;
  private @Nullable Sha256 result;

  public HashingStream(InputStream source) {
    this.source = source;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    int count = result == null ? source.read(into, offset, length) : -1;
    if (count > 0) {
      digest.update(into, offset, count);
      size += count;
    }
    return count;
  }

  public long size() {
    return size;
  }

  /** The digest of what has been read. This ends the stream. */
  public Sha256 sha256() {
    if (result == null) {
      result = Sha256.fromBytes(digest.digest());
    }
    return result;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
