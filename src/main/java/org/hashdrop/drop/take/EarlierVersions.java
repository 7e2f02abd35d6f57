package org.hashdrop.drop.take;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;
import org.springframework.stereotype.Component;

/** Finds the versions of a name that a found file may already be. */
@Internal
@Component
public final class EarlierVersions {
  private static final int MOST_VERSIONS = 1000;

  private final NameIndex names;
  private final Contents contents;

  EarlierVersions(NameIndex names, Contents contents) {
    this.names = names;
    this.contents = contents;
  }

  /** For a claim, the version that was newest when it was made, and those recorded since. */
  List<Version> candidates(FileName name, FileState file, boolean inClaim) {
    if (!inClaim) {
      return names.newest(name).stream().toList();
    }
    List<Version> recent = names.versions(name).limit(MOST_VERSIONS).toList();
    long since = recent.stream().filter(version -> !isOlder(version, file)).count();
    return recent.stream().limit(since + 1).toList();
  }

  /** A version that is not older was made from this very file, by an attempt that did not end. */
  static boolean isOlder(Version version, FileState file) {
    return version.modified().isBefore(file.lastChange());
  }

  /**
   * When a file of this size was last stored under the name. Empty too for text that is no name.
   */
  Optional<Instant> lastStored(String name, long size) {
    return FileName.unescape(FileName.escape(FileNames.normalize(name)))
        .flatMap(
            valid ->
                names
                    .versions(valid)
                    .limit(MOST_VERSIONS)
                    .filter(version -> version.size() == size)
                    .findFirst())
        .map(Version::modified);
  }

  boolean isIntact(Version version) {
    return contents
        .find(version.key())
        .filter(content -> contents.isIntact(content, version.size()))
        .isPresent();
  }
}
