package org.hashdrop.store;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What a listing or a HEAD says of an object. A listing gives no content type. */
public record StoredObject(String key, long size, Instant modified, @Nullable String contentType) {}
