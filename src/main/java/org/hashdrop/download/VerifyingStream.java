package org.hashdrop.download;

import java.io.IOException;
import java.io.InputStream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.HashingStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.store.Contents.Content;

/** Hashes content as it is read, and withholds the last byte unless the hash matches the key. */
final class VerifyingStream extends BulkInputStream {
  private final HashingStream source;
  private final Content content;
  private final Runnable onDamage;

  VerifyingStream(InputStream source, Content content, Runnable onDamage) {
    this.source = new HashingStream(source);
    this.content = content;
    this.onDamage = onDamage;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    try {
      return readVerified(into, offset, length);
    } catch (ProblemException e) {
      // The store has the object but refuses to return its bytes, which counts as damage.
      if (e.problem() == Problem.STORE_REFUSED) {
        onDamage.run();
      }
      throw e;
    }
  }

  private int readVerified(byte[] into, int offset, int length) throws IOException {
    long beforeLast = content.size() - 1 - source.size();
    if (beforeLast > 0) {
      return source.read(into, offset, (int) Math.min(length, beforeLast));
    }
    int count = source.read(into, offset, 1);
    if (!source.sha256().equals(content.key().sha256())) {
      onDamage.run();
      throw Problem.DAMAGED.because(
          "The bytes read for %s hash to %s. Uploading the file again repairs it."
              .formatted(content.key(), source.sha256()));
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
