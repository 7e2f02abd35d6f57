package org.hashdrop.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;

/**
 * A stream whose first bytes have been looked at.
 *
 * @param whole reads those bytes again, and then the rest
 */
@SuppressWarnings("ArrayRecordComponent") // These are never compared.
@Internal
public record PeekedStream(byte[] first, InputStream whole) {
  /** Waits for {@code count} bytes, or for the end of {@code source}. */
  public static PeekedStream of(InputStream source, int count) throws IOException {
    byte[] first = source.readNBytes(count);
    return new PeekedStream(
        first, new JoinedStream(Stream.of(new ByteArrayInputStream(first), source)));
  }
}
