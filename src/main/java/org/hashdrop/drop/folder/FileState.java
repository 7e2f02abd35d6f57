package org.hashdrop.drop.folder;

import java.time.Duration;
import java.time.Instant;

/**
 * What a folder says of one of its entries.
 *
 * @param modified mtime in nanoseconds, which a writer can set to anything
 * @param changed ctime in nanoseconds, which no writer can set; 0 where there is none
 * @param inode 0 where there is none
 */
public record FileState(Kind kind, long size, long modified, long changed, long inode) {
  /** OTHER is a link, a pipe, a socket or a device. */
  public enum Kind {
    FILE,
    DIRECTORY,
    OTHER,
    UNREADABLE;

    public static Kind of(boolean file, boolean directory) {
      if (file) {
        return FILE;
      }
      return directory ? DIRECTORY : OTHER;
    }
  }

  /** An entry of which nothing could be learnt. */
  public static final FileState UNREADABLE = new FileState(Kind.UNREADABLE, 0, 0, 0, 0);

  /** Equal but for ctime, which a rename moves on. */
  public boolean matchesAfterRename(FileState other) {
    return kind == other.kind
        && size == other.size
        && modified == other.modified
        && inode == other.inode;
  }

  /** How long ago the entry last changed, if the folder's clock agrees with ours. */
  public Duration age() {
    return Duration.between(
        Instant.EPOCH.plusNanos(changed != 0 ? changed : modified), Instant.now());
  }
}
