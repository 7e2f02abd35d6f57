package org.hashdrop.events;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Ascii;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import com.google.common.util.concurrent.RateLimiter;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Instant;
import java.util.Optional;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.events.DeliveryAttempt.Outcome;
import org.hashdrop.events.Receiver.NotAccepted;
import org.hashdrop.net.Outbound;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.settings.UserCamel;
import org.hashdrop.store.Bucket;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends one receiver's events to the route deliver-event when they are due, and records the
 * outcomes.
 */
final class ReceiverQueue {
  private static final Logger log = LoggerFactory.getLogger(ReceiverQueue.class);

  /** The body that deliver-event gets. */
  record Delivery(ReceiverQueue queue, DeliveryAttempt attempt) {}

  final Subscription subscription;
  final Outbox outbox;
  private final DeliverySchedule schedule;

  @GuardedBy("this")
  private final OutboxScan scan;

  private final ProducerTemplate routes;
  private final EventHolds holds;
  private final RateLimiter warnings = RateLimiter.create(1.0 / 10);
  private final Cache<String, String> errors =
      CacheBuilder.newBuilder().maximumSize(DeliverySchedule.MOST_POSTPONED).build();
  private final Interner<String> reasons = Interners.newWeakInterner();
  private volatile @Nullable Receiver receiver;

  ReceiverQueue(
      Subscription subscription, Bucket bucket, EventHolds holds, ProducerTemplate routes) {
    this.subscription = subscription;
    this.routes = routes;
    this.holds = holds;
    EventSettings settings = subscription.settings();
    outbox = new Outbox(bucket, subscription.id());
    schedule = new DeliverySchedule(settings.concurrency(), () -> System.nanoTime() / 1_000_000);
    scan = new OutboxScan(outbox, schedule, settings.takeover(), Instant::now);
  }

  void open(Outbound outbound, UserCamel camel) {
    EventSettings settings = subscription.settings();
    receiver =
        subscription.naming(
            () ->
                WebhookUrl.isMeantBy(settings.uri())
                    ? new Webhook(settings, outbound)
                    : new EndpointReceiver(settings, camel));
  }

  /**
   * Returns once the event is in the bucket. Also writes its hold, unless it {@code isHeld}
   * already.
   */
  void add(Announcement event, boolean isHeld) {
    outbox.add(event);
    if (!isHeld) {
      holds.add(event, outbox);
    }
    schedule.add(event);
    dispatch();
  }

  void remove(Announcement event) {
    outbox.remove(event.id());
    holds.remove(event, outbox);
  }

  synchronized void scan() {
    if (receiver != null) {
      try {
        scan.advance();
      } catch (ProblemException e) {
        warn("The outbox cannot be listed, and the scan will be retried. " + e.forLog());
      }
    }
  }

  void dispatch() {
    while (receiver != null) {
      Optional<DeliveryAttempt> next = schedule.next();
      if (next.isEmpty()) {
        return;
      }
      try {
        routes.sendBody("seda:deliver-event", new Delivery(this, next.get()));
      } catch (RuntimeException stopping) {
        schedule.settle(next.get(), Outcome.UNAVAILABLE);
        return;
      }
    }
  }

  void check(SetupCheck.Report report) {
    requireNonNull(receiver).check(report, subscription.variable() + "_URI");
  }

  void send(Announcement event) throws NotAccepted {
    Receiver current = receiver;
    if (current == null) {
      throw new NotAccepted("the service is stopping", true);
    }
    current.send(event);
  }

  void settle(DeliveryAttempt attempt, Outcome outcome) {
    if (outcome == Outcome.DELIVERED || outcome == Outcome.GONE) {
      errors.invalidate(attempt.id());
    }
    schedule.settle(attempt, outcome);
    dispatch();
  }

  /** Logs a failed attempt and schedules a retry. {@code event} is null if it could not be read. */
  void postpone(DeliveryAttempt attempt, @Nullable Announcement event, Throwable failure) {
    Outcome outcome = Outcome.REFUSED;
    if (failure instanceof NotAccepted refusal) {
      outcome = refusal.outcome();
    } else if (ProblemException.from(failure).problem() == Problem.STORE_UNAVAILABLE) {
      outcome = Outcome.UNAVAILABLE;
    }
    String reason =
        failure instanceof ProblemException known ? known.forLog() : Reasons.of(failure);
    errors.put(attempt.id(), reasons.intern(Ascii.truncate(reason, 500, "...")));
    warn(
        "event %s%s stays in the outbox of %s and will be sent again: %s"
            .formatted(
                attempt.id(),
                event == null
                    ? ""
                    : " about " + Json.quote(requireNonNullElse(event.name(), event.subject())),
                subscription.id(),
                reason));
    settle(attempt, outcome);
  }

  /** Why this node's last attempt to deliver the event failed; null if it knows of no failure. */
  @Nullable String errorOf(String id) {
    return errors.getIfPresent(id);
  }

  /** Logs at a limited rate, since an outage fails every event in the same way. */
  private void warn(String line) {
    if (warnings.tryAcquire()) {
      log.warn("{}", line);
    }
  }

  boolean isWorthWaitingFor() {
    return receiver != null && schedule.isWorthWaitingFor();
  }

  void close() {
    Receiver current = receiver;
    receiver = null;
    if (current != null) {
      current.close();
    }
  }
}
