package org.hashdrop.events;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.net.Outbound;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.settings.UserCamel;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoreThreads;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Gives each event to the receivers that want it. Each has its own outbox and its own retries. */
@Internal
@Component
public final class EventDispatcher implements Events, SetupCheck {
  /** The header in the route deliver-event that holds the receiver's id. */
  public static final String RECEIVER = "CamelHashdropReceiver";

  private static final Logger log = LoggerFactory.getLogger(EventDispatcher.class);
  private static final Duration BATCH_GRACE = Duration.ofSeconds(10);
  private static final Duration SERVICE_GRACE = Duration.ofSeconds(2);

  private final List<ReceiverQueue> queues;
  private final Outbound outbound;

  private final UserCamel camel;
  private final StoreThreads threads;
  private final boolean serving;
  private volatile boolean announced;

  EventDispatcher(
      Subscriptions subscriptions,
      Bucket bucket,
      EventHolds holds,
      StoreThreads threads,
      Outbound outbound,
      UserCamel camel,
      ProducerTemplate routes,
      MeterRegistry meters,
      @Value("${hashdrop.serving}") boolean serving) {
    this.outbound = outbound;

    this.camel = camel;
    this.threads = threads;
    this.serving = serving;
    queues =
        subscriptions.all().stream()
            .map(each -> new ReceiverQueue(each, bucket, holds, routes))
            .toList();
    if (!queues.isEmpty()) {
      Gauge.builder("hashdrop.outbox.depth", this::depth)
          .description("Events not yet delivered")
          .register(meters);
    }
    for (ReceiverQueue queue : queues) {
      Gauge.builder("hashdrop.receiver.backlog", queue.outbox, Outbox::depth)
          .description("Events that this receiver has not accepted yet")
          .tag("receiver", queue.subscription.id())
          .register(meters);
    }
  }

  /** Runs after the user's routes are loaded, since one of them may be a receiver. */
  @EventListener(UserCamel.RoutesLoaded.class)
  @Order(Ordered.LOWEST_PRECEDENCE)
  void open() {
    queues.forEach(queue -> queue.open(outbound, camel));
  }

  @Override
  public void announce(String id, String wayIn, Receipt receipt) {
    publish(Event.stored(id, wayIn, receipt));
  }

  /** Returns once the event is in the outbox of each receiver that wants it. */
  public void publish(Announcement event) {
    publish(event, null);
  }

  /** Publishes to one receiver only, or to all that want the event if {@code receiver} is null. */
  public void publish(Announcement event, @Nullable String receiver) {
    publish(event, receiver, /* isHeld= */ false);
  }

  /**
   * Publishes without writing holds. This is for a commit's first attempt, which has already
   * written the event's holds before recording the name.
   */
  public void publishHeld(Event event) {
    publish(event, null, /* isHeld= */ true);
  }

  private void publish(Announcement event, @Nullable String receiver, boolean isHeld) {
    List<ReceiverQueue> wanting = queuesFor(event, receiver);
    if (!wanting.isEmpty()) {
      threads.forEach(wanting, queue -> queue.add(event, isHeld));
      announced = true;
    }
  }

  public boolean isWanted(Announcement event, @Nullable String receiver) {
    return !queuesFor(event, receiver).isEmpty();
  }

  private List<ReceiverQueue> queuesFor(Announcement event, @Nullable String receiver) {
    return queues.stream()
        .filter(queue -> receiver == null || queue.subscription.id().equals(receiver))
        .filter(queue -> queue.subscription.wants(event.type(), event.inbox()))
        .toList();
  }

  /** The ids of the receivers that get file.stored events for this inbox (null for no inbox). */
  public List<String> receiversOfStored(@Nullable String inbox) {
    return queues.stream()
        .map(queue -> queue.subscription)
        .filter(each -> each.wants(EventType.STORED.text(), inbox))
        .map(Subscription::id)
        .toList();
  }

  /** The ids of the receivers. */
  public List<String> receivers() {
    return queues.stream().map(queue -> queue.subscription.id()).toList();
  }

  Optional<ReceiverQueue> queueOf(String receiver) {
    return queues.stream().filter(queue -> queue.subscription.id().equals(receiver)).findAny();
  }

  private long depth() {
    return queues.stream().mapToLong(queue -> queue.outbox.depth()).sum();
  }

  /** A batch command that stores nothing, such as verify, also sends nothing. */
  void scan() {
    if (serving || announced) {
      queues.forEach(ReceiverQueue::scan);
    }
  }

  void dispatch() {
    queues.forEach(ReceiverQueue::dispatch);
  }

  @Override
  public void check(Report report) {
    queues.forEach(queue -> queue.check(report));
  }

  /** Runs after the last upload has ended, and before Camel stops. */
  @EventListener(ContextClosedEvent.class)
  @Order(0)
  void finish() throws InterruptedException {
    long deadline = System.nanoTime() + (serving ? SERVICE_GRACE : BATCH_GRACE).toNanos();
    if (!serving) {
      scan();
      dispatch();
    }
    while (queues.stream().anyMatch(ReceiverQueue::isWorthWaitingFor)
        && System.nanoTime() - deadline < 0) {
      Thread.sleep(20);
    }
    queues.forEach(ReceiverQueue::close);
    if (!serving && depth() > 0 && countAgain() > 0) {
      log.warn("Events left in the outbox for the service or the next run: {}", depth());
    }
  }

  /** Recounts, since a count that ran concurrently with a delivery can be one too high. */
  private long countAgain() {
    try {
      queues.forEach(queue -> queue.outbox.count());
    } catch (ProblemException e) {
      log.debug("The outboxes cannot be counted.", e);
    }
    return depth();
  }
}
