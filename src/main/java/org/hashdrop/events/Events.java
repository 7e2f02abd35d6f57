package org.hashdrop.events;

import org.hashdrop.content.Receipt;

/** Where the commit step hands in its event. */
public interface Events {
  /**
   * Returns once the event is in the bucket, without waiting for the receiver. A repeated commit
   * passes the same {@code id}, of 32 hex digits.
   */
  void announce(String id, String wayIn, Receipt receipt);
}
