package org.hashdrop.store;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a listing or a HEAD says of an object. Only a HEAD gives its content type, and whether it is
 * in an archive that must be restored before a read.
 *
 * @param held whether it was first written with a hold, which also only a HEAD shows
 */
public record StoredObject(
    String key,
    long size,
    Instant modified,
    @Nullable String contentType,
    boolean archived,
    boolean held) {
  public StoredObject(
      String key, long size, Instant modified, @Nullable String contentType, boolean archived) {
    this(key, size, modified, contentType, archived, false);
  }
}
