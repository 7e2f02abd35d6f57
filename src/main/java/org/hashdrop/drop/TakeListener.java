package org.hashdrop.drop;

import org.hashdrop.content.Receipt;

/** Follows the taking of a folder. It is called from many threads. */
public interface TakeListener {
  /** More bytes are on their way to the store. */
  default void sent(long bytes) {}

  default void stored(Receipt receipt) {}
}
