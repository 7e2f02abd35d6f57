package org.hashdrop.activity;

import org.apache.camel.Exchange;
import org.apache.camel.InvalidPayloadException;
import org.apache.camel.Processor;
import org.hashdrop.events.Announcement;
import org.hashdrop.events.Event;
import org.hashdrop.events.EventDispatcher;
import org.hashdrop.trail.Action;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The step of routes/events.yaml that records that a receiver has accepted an event. */
@Component("recordDelivery")
final class DeliveryRecord implements Processor {
  private final Activity activity;

  DeliveryRecord(Activity activity) {
    this.activity = activity;
  }

  @Override
  public void process(Exchange exchange) throws InvalidPayloadException {
    Announcement event = exchange.getMessage().getMandatoryBody(Announcement.class);
    Occurrence delivery =
        new Occurrence(Action.DELIVERED, Actor.SERVICE)
            .event(event.id())
            .inbox(event.inbox())
            .name(event.name())
            .receiver(exchange.getMessage().getHeader(EventDispatcher.RECEIVER, String.class))
            .detail(detail(event));
    if (event instanceof Event stored) {
      delivery.filename(stored.data().filename()).key(stored.data().key());
    }
    activity.record(delivery);
  }

  /** The entry's detail, or null in the usual case: a stored file's event that is not a replay. */
  private static @Nullable String detail(Announcement event) {
    if (event.replayed() != null) {
      return "Replay of " + event.type();
    }
    return event instanceof Event ? null : event.type();
  }
}
