package org.hashdrop.queue;

import org.hashdrop.content.Internal;

/** What the queue needs of a transfer, whatever its protocol. Any thread may call these. */
@Internal
public interface QueuedTransfer {
  /** Places are shared fairly between parties, such as inboxes. Empty for none. */
  String party();

  /** False if its connection is needed for others, so that it is refused and does not wait. */
  default boolean mayWait() {
    return true;
  }

  /** True while it waits for a client that is under the least rate. */
  boolean isSlow();

  /** Ends it because others wait for its place. This must not block. */
  void cutOff();

  boolean wasCut();

  /** Called every moment, for a transfer that can miss being cut off. */
  default void repeatCut() {}

  /** Closes its connection or stream, so that an unfinished answer cannot look whole. */
  void drop();
}
