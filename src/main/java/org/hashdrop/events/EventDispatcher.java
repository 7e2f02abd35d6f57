package org.hashdrop.events;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.RateLimiter;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.Receipt;
import org.hashdrop.events.DeliveryAttempt.Outcome;
import org.hashdrop.events.Receiver.NotAccepted;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.settings.UserCamel;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Hands the attempts that are due to the route deliver-event, and takes their outcomes back. */
final class EventDispatcher implements Events, SetupCheck {
  private static final Logger log = LoggerFactory.getLogger(EventDispatcher.class);
  private static final Duration BATCH_GRACE = Duration.ofSeconds(10);
  private static final Duration SERVICE_GRACE = Duration.ofSeconds(2);

  private final Outbox outbox;
  private final DeliverySchedule schedule;

  @GuardedBy("this")
  private final OutboxScan scan;

  private final Supplier<Receiver> receivers;
  private final ProducerTemplate routes;
  private final boolean serving;
  private final RateLimiter warnings = RateLimiter.create(1.0 / 10);
  private volatile @Nullable Receiver receiver;
  private volatile boolean announced;

  EventDispatcher(
      EventSettings settings,
      Outbox outbox,
      Supplier<Receiver> receivers,
      ProducerTemplate routes,
      boolean serving) {
    this.outbox = outbox;
    this.schedule = new DeliverySchedule(settings.concurrency(), EventDispatcher::millis);
    this.scan = new OutboxScan(outbox, schedule, settings.takeover(), Instant::now);
    this.receivers = receivers;
    this.routes = routes;
    this.serving = serving;
  }

  private static long millis() {
    return System.nanoTime() / 1_000_000;
  }

  /** Runs after the user's routes are loaded, since one of them may be the receiver. */
  @EventListener(UserCamel.RoutesLoaded.class)
  @Order(Ordered.LOWEST_PRECEDENCE)
  void open() {
    receiver = receivers.get();
  }

  @Override
  public void announce(String id, String wayIn, Receipt receipt) {
    Event event = Event.stored(id, wayIn, receipt);
    outbox.add(event);
    schedule.add(event);
    announced = true;
    dispatch();
  }

  /** A batch command that stores nothing, such as verify, also sends nothing. */
  synchronized void scan() {
    if (receiver != null && (serving || announced)) {
      try {
        scan.advance();
      } catch (ProblemException e) {
        warn("The outbox cannot be listed, and will be tried again. " + e.forLog());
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
        routes.sendBody("seda:deliver-event", next.get());
      } catch (RuntimeException stopping) {
        schedule.settle(next.get(), Outcome.UNAVAILABLE);
        return;
      }
    }
  }

  @Override
  public void check(Report report) {
    requireNonNull(receiver).check(report);
  }

  void send(Event event) throws NotAccepted {
    Receiver current = receiver;
    if (current == null) {
      throw new NotAccepted("the service is stopping", true);
    }
    current.send(event);
  }

  void settle(DeliveryAttempt attempt, Outcome outcome) {
    schedule.settle(attempt, outcome);
    dispatch();
  }

  void postpone(DeliveryAttempt attempt, Throwable failure) {
    Outcome outcome = Outcome.REFUSED;
    if (failure instanceof NotAccepted refusal) {
      outcome = refusal.outcome();
    } else if (ProblemException.from(failure).problem() == Problem.STORE_UNAVAILABLE) {
      outcome = Outcome.UNAVAILABLE;
    }
    String reason =
        failure instanceof ProblemException known ? known.forLog() : Reasons.of(failure);
    warn("event %s stays in the outbox and will be sent again: %s".formatted(attempt.id(), reason));
    settle(attempt, outcome);
  }

  /** An outage fails every event in the same way, so one line in a while says it all. */
  private void warn(String line) {
    if (warnings.tryAcquire()) {
      log.warn("{}", line);
    }
  }

  /** Runs after the last upload has ended, and before Camel stops. */
  @EventListener(ContextClosedEvent.class)
  @Order(0)
  void finish() throws InterruptedException {
    Receiver current = receiver;
    if (current == null) {
      return;
    }
    long deadline = millis() + (serving ? SERVICE_GRACE : BATCH_GRACE).toMillis();
    if (!serving) {
      scan();
      dispatch();
    }
    while (schedule.isWorthWaitingFor() && millis() < deadline) {
      Thread.sleep(20);
    }
    receiver = null;
    current.close();
    if (!serving && outbox.depth() > 0) {
      log.warn("Events left in the outbox for the service or the next run: {}", outbox.depth());
    }
  }
}
