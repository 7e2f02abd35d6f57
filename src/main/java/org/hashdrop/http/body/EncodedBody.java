package org.hashdrop.http.body;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.apache.camel.util.IOHelper;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/** A file's bytes, compressed as they are read. */
final class EncodedBody extends BulkInputStream {
  private final Compression coding;
  private final InputStream file;
  private final byte[] plain = new byte[32 * Sizes.KIB];
  private final ByteArrayOutputStream sink = new ByteArrayOutputStream();
  private @Nullable OutputStream encoder;
  private ByteBuffer ready = ByteBuffer.allocate(0);
  private boolean ended;

  EncodedBody(Compression coding, InputStream file) {
    this.coding = coding;
    this.file = file;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    if (encoder == null) {
      encoder = coding.encoding(sink);
    }
    while (!ready.hasRemaining() && !ended) {
      int count = file.read(plain);
      ended = count < 0;
      if (ended) {
        encoder.close();
      } else {
        encoder.write(plain, 0, count);
      }
      ready = ByteBuffer.wrap(sink.toByteArray());
      sink.reset();
    }
    int count = Math.min(length, ready.remaining());
    ready.get(into, offset, count);
    return count == 0 ? -1 : count;
  }

  @Override
  public void close() throws IOException {
    IOHelper.close(encoder);
    file.close();
  }
}
