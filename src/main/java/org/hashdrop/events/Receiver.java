package org.hashdrop.events;

/** Where events go. */
interface Receiver extends AutoCloseable {
  /** Returns once the receiver has accepted {@code event}. */
  void send(Event event) throws NotAccepted;

  /** Ends the sends that are still waiting. */
  @Override
  void close();

  /** Says why, in words that hold no secret. */
  final class NotAccepted extends Exception {
    private static final long serialVersionUID = 1L;

    private final Attempt.Outcome outcome;

    NotAccepted(String reason, boolean receiverIsDown) {
      super(reason);
      outcome = receiverIsDown ? Attempt.Outcome.UNAVAILABLE : Attempt.Outcome.REFUSED;
    }

    Attempt.Outcome outcome() {
      return outcome;
    }
  }
}
