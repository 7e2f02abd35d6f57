package org.hashdrop.drop.folder;

import java.time.Duration;
import java.time.Instant;

/**
 * The metadata of one entry in a folder.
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

  /** An entry whose metadata could not be read. */
  public static final FileState UNREADABLE = new FileState(Kind.UNREADABLE, 0, 0, 0, 0);

  /** True if the states are equal except for ctime, which a rename updates. */
  public boolean matchesAfterRename(FileState other) {
    return kind == other.kind
        && size == other.size
        && modified == other.modified
        && inode == other.inode;
  }

  /** When the entry last changed, by the folder's clock. */
  public Instant lastChange() {
    return Instant.EPOCH.plusNanos(changed != 0 ? changed : modified);
  }

  public Duration age() {
    return Duration.between(lastChange(), Instant.now());
  }
}
