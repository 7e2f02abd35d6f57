package org.hashdrop.resumable;

/**
 * The object {@code info}, which is written once, when a tus upload is created.
 *
 * @param length {@link Sizes#UNKNOWN} if it was deferred
 * @param multipartId empty for an upload that never takes bytes of its own
 */
record TusInfo(TusRequest request, long length, long partSize, int maxParts, String multipartId) {}
