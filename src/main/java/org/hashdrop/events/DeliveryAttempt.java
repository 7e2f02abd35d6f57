package org.hashdrop.events;

import org.jspecify.annotations.Nullable;

/**
 * One attempt to deliver an event.
 *
 * @param event the event, if it is so new that no other node can have sent it; null if it must be
 *     read from the outbox
 * @param failures how often this node has failed to deliver it
 * @param first whether this is the first attempt, right after the event's commit
 */
record DeliveryAttempt(String id, @Nullable Announcement event, int failures, boolean first) {
  /** How an attempt ended. */
  enum Outcome {
    DELIVERED,
    /** Another node had delivered it. */
    GONE,
    /** The failure may affect only this event. */
    REFUSED,
    /** The receiver or the store is down, so other events would fail too. */
    UNAVAILABLE
  }
}
