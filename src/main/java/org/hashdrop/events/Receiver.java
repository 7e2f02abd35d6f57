package org.hashdrop.events;

import org.hashdrop.settings.SetupCheck;

/** Where events go. */
interface Receiver extends AutoCloseable {
  /** Returns once the receiver has accepted {@code event}. */
  void send(Announcement event) throws NotAccepted;

  /** Tries whether it can be reached, with no event. A fault names {@code setting}. */
  void check(SetupCheck.Report report, String setting);

  /** Ends the sends that are still waiting. */
  @Override
  void close();

  /** Says why, in words that hold no secret. */
  final class NotAccepted extends Exception {
    private static final long serialVersionUID = 1L;

    private final DeliveryAttempt.Outcome outcome;

    NotAccepted(String reason, boolean receiverIsDown) {
      super(reason);
      outcome =
          receiverIsDown ? DeliveryAttempt.Outcome.UNAVAILABLE : DeliveryAttempt.Outcome.REFUSED;
    }

    DeliveryAttempt.Outcome outcome() {
      return outcome;
    }
  }
}
