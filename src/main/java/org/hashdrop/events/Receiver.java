package org.hashdrop.events;

import org.hashdrop.settings.SetupCheck;

/** Where events go. */
interface Receiver extends AutoCloseable {
  /** Returns once the receiver has accepted {@code event}. */
  void send(Announcement event) throws NotAccepted;

  /**
   * Tests whether the receiver is reachable, without sending an event. An error names {@code
   * setting}.
   */
  void check(SetupCheck.Report report, String setting);

  /** Aborts the deliveries that are still in progress. */
  @Override
  void close();

  /** The receiver did not accept the event. The message says why, and contains no secret. */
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
