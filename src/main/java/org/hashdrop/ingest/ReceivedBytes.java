package org.hashdrop.ingest;

import com.google.common.io.ByteStreams;
import java.io.IOException;
import java.io.InputStream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.download.ContentReader;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Received;

/**
 * The sole owner of an upload's bytes, in memory or in the bucket. All reads go through this class,
 * so releasing it invalidates every stream that it has opened.
 */
abstract sealed class ReceivedBytes {
  private volatile boolean released;

  static ReceivedBytes of(Received received) {
    if (received instanceof Received.Held held) {
      return new InMemory(held.buffer());
    }
    String key = ((Received.Written) received).key();
    return key.startsWith("tmp/") ? new Staged(key) : new InPlace(key);
  }

  /** The first {@code length} bytes. The caller closes the stream. */
  final InputStream open(ContentReader reader, long length) {
    ensureHeld();
    InputStream bytes = read(reader, length);
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int count) throws IOException {
        ensureHeld();
        return bytes.read(into, offset, count);
      }

      @Override
      public void close() throws IOException {
        bytes.close();
      }
    };
  }

  abstract InputStream read(ContentReader reader, long length);

  final boolean isReleased() {
    return released;
  }

  private void ensureHeld() {
    if (released) {
      throw new IllegalStateException("the upload's bytes have been released");
    }
  }

  /** Frees what this process holds. Safe to repeat. */
  void release() {
    released = true;
  }

  /**
   * Bytes that fit in one S3 part. When memory is short they are paged to the bucket, even during a
   * read.
   */
  static final class InMemory extends ReceivedBytes {
    final PartBuffer buffer;

    InMemory(PartBuffer buffer) {
      this.buffer = buffer;
    }

    @Override
    InputStream read(ContentReader reader, long length) {
      return ByteStreams.limit(buffer.openPageable(), length);
    }

    @Override
    void release() {
      super.release();
      buffer.close();
    }
  }

  /** An object that this upload has written. */
  abstract static sealed class Written extends ReceivedBytes {
    final String key;

    Written(String key) {
      this.key = key;
    }

    @Override
    InputStream read(ContentReader reader, long length) {
      return reader.openObject(key, 0, length);
    }
  }

  /** Bytes under tmp/, until they are copied to their content key. */
  static final class Staged extends Written {
    Staged(String key) {
      super(key);
    }
  }

  /** Bytes that were written straight to their content key. */
  static final class InPlace extends Written {
    InPlace(String key) {
      super(key);
    }
  }

  /** Content that was found by its declared digest, so the body was not read. */
  static final class AlreadyStored extends ReceivedBytes {
    private final Contents.Content content;

    AlreadyStored(Contents.Content content) {
      this.content = content;
    }

    @Override
    InputStream read(ContentReader reader, long length) {
      return reader.open(content, 0, length);
    }
  }
}
