package org.hashdrop.http.access;

import org.hashdrop.content.Internal;

/** The type of {@link Caller#grant()}. */
@Internal
public record Grant(org.hashdrop.access.Grant claims) {}
