package org.hashdrop.trail;

import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * The activity trail.
 *
 * @param keep How long entries of the activity trail are kept, such as 90d. 0 turns the trail off.
 *     If unset, entries are kept for 30d with the embedded store, and the trail is off with a
 *     bucket.
 */
@Internal
@ConfigurationProperties("upload.activity")
public record ActivitySettings(@Nullable Duration keep) {
  public ActivitySettings {
    SetupException.require(
        keep == null || keep.isZero() || (keep.toSeconds() >= 1 && keep.toDays() <= 36_500),
        "UPLOAD_ACTIVITY_KEEP must be from 1s to 36500d, with its unit, such as 90d; 0 turns the trail off.");
  }
}
