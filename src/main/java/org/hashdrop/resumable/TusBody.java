package org.hashdrop.resumable;

import java.io.InputStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one PATCH.
 *
 * @param uploadLength the whole upload's length if this request declares it
 * @param size the body's length, or {@link Sizes#UNKNOWN}
 * @param cutOff makes a blocked read of {@code bytes} fail; any thread may run it
 */
public record TusBody(
    long offset,
    long uploadLength,
    InputStream bytes,
    long size,
    @Nullable TusChecksum checksum,
    Runnable cutOff) {
  @Internal
  public static TusBody empty(long offset) {
    return new TusBody(offset, Sizes.UNKNOWN, InputStream.nullInputStream(), 0, null, () -> {});
  }
}
