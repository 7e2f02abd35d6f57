package org.hashdrop.events;

import org.hashdrop.content.Receipt;

/** Announces a stored file to the receivers that want it. */
public interface Events {
  /**
   * Returns once the event is in the bucket, without waiting for the receiver. A repeated commit
   * passes the same {@code id}, of 32 hex digits.
   */
  void announce(String id, String wayIn, Receipt receipt);
}
