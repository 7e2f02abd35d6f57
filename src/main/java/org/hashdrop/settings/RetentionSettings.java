package org.hashdrop.settings;

import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * When stored files are deleted.
 *
 * @param keep Retention time of each version and of each upload without a name, such as 90d. If
 *     unset, files are kept forever. Setting a time here or on any inbox turns on UPLOAD_COLLECT.
 * @param collect Turns on garbage collection: content is deleted once it is no longer needed by any
 *     name, any upload without a name or any undelivered event.
 * @param collectTrustListings Confirms that your Swift store shows each write in its listings
 *     immediately. Garbage collection depends on that, so on Swift it needs this setting.
 */
@Internal
@ConfigurationProperties("upload")
public record RetentionSettings(
    @Nullable Keep keep,
    @DefaultValue("false") boolean collect,
    @DefaultValue("false") boolean collectTrustListings) {}
