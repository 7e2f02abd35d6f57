package org.hashdrop.drop.find;

import org.hashdrop.content.Internal;

/** What a scan hands its files to. */
@Internal
public interface FileTaker {
  boolean isRunning();

  boolean isIdle();

  /** Files of one name go one after the other, so that their versions are in order. */
  boolean isBusyWith(String origin);

  /** True for a file, by its fingerprint, that has been dealt with and stays in the folder. */
  boolean isKept(long print);

  boolean awaitsDeletion(String claim);

  /** False while the store is away. */
  boolean takesFiles();

  boolean isLarge(long size);

  boolean hasRoom(long size);

  void awaitRoom(long size);

  void start(FoundFile file);
}
