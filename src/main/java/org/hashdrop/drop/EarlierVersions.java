package org.hashdrop.drop;

import java.io.IOException;
import java.util.List;
import org.hashdrop.content.FileName;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;

/** Spares a second version for a kept file that was only touched, or a claim that was stored. */
final class EarlierVersions {
  private static final int MOST_VERSIONS = 1000;

  private final NameIndex names;
  private final Contents contents;

  EarlierVersions(NameIndex names, Contents contents) {
    this.names = names;
    this.contents = contents;
  }

  void lookUp(DroppedFile file) throws IOException {
    if (file.isStored() || !(file.site().keeps() || file.isInClaim())) {
      return;
    }
    List<Version> versions = candidates(file);
    if (!versions.isEmpty()
        && file.site().keeps()
        && file.site().kept().isRecorded(file.fingerprint())) {
      file.storedAs(versions.get(0).key().sha256());
      return;
    }
    for (Version version : versions) {
      // A server may give a file only once, so there the reading that stores it does the comparing.
      if (!file.site().folder().isLocal() && !file.isInClaim()) {
        if (isOlderThan(file, version)) {
          file.mayStillBe(version);
        } else {
          file.repeats(version);
        }
        return;
      }
      if (version.size() == file.state().size() && version.key().sha256().equals(file.digest())) {
        if (isOlderThan(file, version) && isIntact(version)) {
          file.storedAs(file.digest());
        } else {
          file.repeats(version);
        }
        return;
      }
    }
  }

  /** For a claim, the version that was newest when it was made, and those recorded since. */
  private List<Version> candidates(DroppedFile file) {
    FileName name = new FileName(file.name());
    if (!file.isInClaim()) {
      return names.newest(name).stream().toList();
    }
    List<Version> recent = names.versions(name).limit(MOST_VERSIONS).toList();
    long since = recent.stream().filter(version -> !isOlderThan(file, version)).count();
    return recent.stream().limit(since + 1).toList();
  }

  /** A version that is not older was made from this very file, by an attempt that did not end. */
  private static boolean isOlderThan(DroppedFile file, Version version) {
    return version.modified().isBefore(file.state().lastChange());
  }

  private boolean isIntact(Version version) {
    return contents
        .find(version.key())
        .filter(content -> contents.isIntact(content, version.size()))
        .isPresent();
  }
}
