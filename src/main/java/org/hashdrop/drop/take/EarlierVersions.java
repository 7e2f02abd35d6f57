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

/** Finds stored versions of a name that may be identical to a file in a drop folder. */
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

  /**
   * Returns the versions to compare with: normally the newest. For a claimed file, returns the
   * version that was newest when it was claimed, and all later ones.
   */
  List<Version> candidates(FileName name, FileState file, boolean inClaim) {
    if (!inClaim) {
      return names.newest(name).stream().toList();
    }
    List<Version> recent = names.versions(name).limit(MOST_VERSIONS).toList();
    long since = recent.stream().filter(version -> !isOlder(version, file)).count();
    return recent.stream().limit(since + 1).toList();
  }

  /**
   * True if the version predates the file's last change. A matching version that does not was
   * created from this same file, by an attempt that did not finish.
   */
  static boolean isOlder(Version version, FileState file) {
    return version.modified().isBefore(file.lastChange());
  }

  /** When a file of this size was last stored under the name. Also empty if the name is invalid. */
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
