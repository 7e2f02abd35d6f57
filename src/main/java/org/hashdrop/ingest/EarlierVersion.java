package org.hashdrop.ingest;

import org.hashdrop.content.Sha256;
import org.hashdrop.names.Version;

/**
 * A version that an upload may prove to be once more.
 *
 * @param announced false if its commit may have broken off before the event
 */
record EarlierVersion(Version version, boolean announced) {
  boolean has(Sha256 bytes) {
    return version.key().sha256().equals(bytes);
  }

  /** The id under which a repeat finishes this version, and adds no other. */
  String uploadId() {
    return version.tag()
        + Sha256.ofText(version.name() + "@" + version.modified()).hex().substring(0, 24);
  }
}
