package org.hashdrop.download;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.Supplier;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.StreamCache;
import org.apache.camel.util.IOHelper;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Stored content as a message body when Camel's stream caching is on. The content is reread from
 * the bucket, so that Camel does not cache it in memory.
 */
@Internal
public final class RereadableContent extends BulkInputStream implements StreamCache {
  private final Supplier<InputStream> opener;
  private final long size;
  private @Nullable InputStream bytes;
  private long position;

  /**
   * Returns the bytes as a message body that suits the stream caching setting of {@code context}.
   */
  public static InputStream bodyIn(CamelContext context, Supplier<InputStream> opener, long size) {
    return context.isStreamCaching() ? new RereadableContent(opener, size) : opener.get();
  }

  private RereadableContent(Supplier<InputStream> opener, long size) {
    this.opener = opener;
    this.size = size;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    if (bytes == null) {
      bytes = opener.get();
    }
    int count = bytes.read(into, offset, length);
    position += Math.max(count, 0);
    return count;
  }

  @Override
  public void reset() {
    IOHelper.close(bytes);
    bytes = null;
    position = 0;
  }

  @Override
  public void close() {
    reset();
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    try (InputStream whole = opener.get()) {
      whole.transferTo(out);
    }
  }

  @Override
  public StreamCache copy(Exchange exchange) {
    RereadableContent copy = new RereadableContent(opener, size);
    OpenContent.closeWith(exchange, copy);
    return copy;
  }

  @Override
  public boolean inMemory() {
    return false;
  }

  @Override
  public long length() {
    return size;
  }

  @Override
  public long position() {
    return position;
  }
}
