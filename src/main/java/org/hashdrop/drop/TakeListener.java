package org.hashdrop.drop;

import org.hashdrop.content.Receipt;

/** Receives progress while a folder's files are ingested. It is called from many threads. */
public interface TakeListener {
  /** More bytes are on their way to the store. */
  default void sent(long bytes) {}

  default void stored(Receipt receipt) {}
}
