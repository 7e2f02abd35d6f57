package org.hashdrop.ingest;

import org.hashdrop.content.Sha256;
import org.hashdrop.names.Version;

/**
 * An existing version that an upload may turn out to repeat.
 *
 * @param announced false if its commit may have been interrupted before the event was queued
 */
record EarlierVersion(Version version, boolean announced) {
  boolean has(Sha256 bytes) {
    return version.key().sha256().equals(bytes);
  }

  /** The upload id with which a retry completes this version instead of adding another. */
  String uploadId() {
    return version.tag()
        + Sha256.ofText(version.name() + "@" + version.modified()).hex().substring(0, 24);
  }
}
