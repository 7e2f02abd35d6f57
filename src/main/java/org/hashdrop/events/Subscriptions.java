package org.hashdrop.events;

import java.util.ArrayList;
import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.ReceiverSettings;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.stereotype.Component;

/** The receivers that the settings describe. */
@Internal
@Component
public final class Subscriptions {
  private final EventSettings settings;
  private final List<Subscription> all = new ArrayList<>();

  Subscriptions(EventSettings settings, Inboxes inboxes, ConfigurableEnvironment environment) {
    this.settings = settings;
    if (settings.isEnabled()) {
      all.add(Subscription.byDefault(settings));
    }
    for (ReceiverSettings own : ReceiverSettings.readAll(environment)) {
      SetupException.require(
          !settings.isEnabled() || !own.id().equals(Outbox.DEFAULT),
          "UPLOAD_EVENTS_URI sets the receiver \"default\", and so does "
              + own.variable()
              + "_URI; unset one.");
      SetupException.require(
          settings.isEnabled()
              || settings.secret().isEmpty()
              || !own.secret().isEmpty()
              || !WebhookUrl.isMeantBy(own.uri()),
          "UPLOAD_EVENTS_SECRET applies only to UPLOAD_EVENTS_URI; set "
              + own.variable()
              + "_SECRET in its place.");
      all.add(Subscription.of(own, settings, inboxes));
    }
  }

  List<Subscription> all() {
    return all;
  }

  /** True if events are to carry the client's form field or tus metadata of this name. */
  public boolean carryField(String name) {
    return !all.isEmpty() && settings.namesField(name);
  }
}
