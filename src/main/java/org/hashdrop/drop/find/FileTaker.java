package org.hashdrop.drop.find;

import org.hashdrop.content.Internal;

/** Ingests the files that a scan finds. */
@Internal
public interface FileTaker {
  boolean isRunning();

  boolean isIdle();

  /**
   * True while a file from this path is being ingested. Files with the same name are ingested one
   * at a time, so that their versions are in order.
   */
  boolean isBusyWith(String origin);

  /** True if the file with this fingerprint has been processed and stays in the folder. */
  boolean isKept(long print);

  boolean awaitsDeletion(String claim);

  /** False while the store is unavailable. */
  boolean takesFiles();

  boolean isLarge(long size);

  boolean hasRoom(long size);

  void awaitRoom(long size);

  void start(FoundFile file);
}
