package org.hashdrop.resumable.tus;

import org.hashdrop.content.Internal;
import org.hashdrop.resumable.TusRequest;

/**
 * The object {@code info}, which is written once, when a tus upload is created.
 *
 * @param length {@link Sizes#UNKNOWN} if it was deferred
 * @param multipartId empty for an upload that never receives bytes of its own
 */
@Internal
public record TusInfo(
    TusRequest request, long length, long partSize, int maxParts, String multipartId) {}
