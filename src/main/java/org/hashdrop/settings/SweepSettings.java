package org.hashdrop.settings;

import java.time.Duration;
import org.hashdrop.content.SetupException;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * When the sweep removes abandoned uploads from the bucket.
 *
 * @param age How long an unfinished upload may be idle before the sweep removes it.
 * @param every How often each node runs the sweep, which removes abandoned uploads and expired
 *     files.
 */
@ConfigurationProperties("upload.sweep")
public record SweepSettings(@DefaultValue("24h") Duration age, @DefaultValue("1h") Duration every) {
  public SweepSettings {
    SetupException.require(
        age.toSeconds() >= 1, "UPLOAD_SWEEP_AGE must be 1s or more, with its unit, such as 24h.");
    SetupException.require(
        every.toMillis() >= 100,
        "UPLOAD_SWEEP_EVERY must be 100ms or more, with its unit, such as 1h.");
  }
}
