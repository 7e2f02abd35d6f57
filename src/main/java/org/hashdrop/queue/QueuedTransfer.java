package org.hashdrop.queue;

import org.hashdrop.content.Internal;

/** What the queue needs of a transfer, whatever its protocol. Any thread may call these. */
@Internal
public interface QueuedTransfer {
  /**
   * The party, such as an inbox, or empty for none. Transfer slots are shared fairly between
   * parties.
   */
  String party();

  /** False if connections are scarce, so that the transfer is refused instead of queued. */
  default boolean mayWait() {
    return true;
  }

  /** True while the transfer waits for a client that is below the minimum rate. */
  boolean isSlow();

  /** Aborts the transfer because other requests wait for its slot. This must not block. */
  void cutOff();

  boolean wasCut();

  /** Called periodically, so that a transfer that can miss {@link #cutOff} can repeat it. */
  default void repeatCut() {}

  /** Closes its connection or stream, so that a partial response cannot look complete. */
  void drop();
}
