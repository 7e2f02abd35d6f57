package org.hashdrop.events;

import java.util.Optional;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.ProblemException;
import org.hashdrop.holds.HoldEntry.EventHold;
import org.hashdrop.holds.Holds;
import org.hashdrop.holds.HoldsInForce;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Manages the holds that protect content from garbage collection while its event is undelivered. A
 * commit writes the holds for its own event itself.
 */
@Component
final class EventHolds {
  private static final Logger log = LoggerFactory.getLogger(EventHolds.class);

  private final Holds holds;
  private final HoldsInForce inForce;

  EventHolds(Holds holds, HoldsInForce inForce) {
    this.holds = holds;
    this.inForce = inForce;
  }

  /** Empty for an event that needs no content. */
  static Optional<EventHold> of(Announcement event, String receiver) {
    return event instanceof Event stored
        ? ContentKey.parse(stored.data().key()).map(key -> new EventHold(key, event.id(), receiver))
        : Optional.empty();
  }

  void add(Announcement event, Outbox outbox) {
    of(event, outbox.receiver()).filter(hold -> inForce.isOn()).ifPresent(holds::add);
  }

  /** Call this once the event has left its outbox. */
  void remove(Announcement event, Outbox outbox) {
    try {
      EventHold hold = of(event, outbox.receiver()).filter(any -> inForce.isOn()).orElse(null);
      if (hold != null) {
        holds.remove(hold);
        // A replay or a repeated commit may have queued it again, under the same hold.
        if (outbox.has(event.id())) {
          holds.add(hold);
        }
      }
    } catch (ProblemException e) {
      log.warn("{} The sweep will remove it.", e.forLog());
    }
  }
}
