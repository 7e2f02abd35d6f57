package org.hashdrop.resumable;

import java.time.Instant;
import org.hashdrop.content.Receipt;
import org.jspecify.annotations.Nullable;

/**
 * What a client may be told about a tus upload. The offset reaches the length only when the upload
 * is finished.
 *
 * @param length {@link Sizes#UNKNOWN} while it is deferred
 * @param receipt present once the file is stored; a partial upload never has one
 */
public record TusStatus(
    String id,
    TusRequest request,
    long offset,
    long length,
    Instant lastActive,
    @Nullable Receipt receipt) {}
