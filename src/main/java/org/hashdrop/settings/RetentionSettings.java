package org.hashdrop.settings;

import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * When stored files are deleted.
 *
 * @param keep How long each version and each nameless upload is kept, such as 90d. Unset, it is
 *     forever. A time here or on any inbox turns on UPLOAD_COLLECT.
 * @param collect Whether content is deleted once no name, nameless upload or waiting event needs
 *     it.
 * @param collectTrustListings On Swift, vouches that listings show each write at once, which
 *     collection needs.
 */
@Internal
@ConfigurationProperties("upload")
public record RetentionSettings(
    @Nullable Keep keep,
    @DefaultValue("false") boolean collect,
    @DefaultValue("false") boolean collectTrustListings) {}
