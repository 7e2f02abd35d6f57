package org.hashdrop.events;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.google.common.collect.Iterators;
import com.google.common.collect.Streams;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoreThreads;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Lets an operator list the events that are not delivered yet, and discard them. */
@Internal
@Component
public final class WaitingEvents {
  private static final Logger log = LoggerFactory.getLogger(WaitingEvents.class);
  private static final int AT_ONCE = 16;

  /** One event for one receiver. {@code since} is when it was queued. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Waiting(
      String id,
      String receiver,
      Instant since,
      @Nullable String type,
      @Nullable String inbox,
      @Nullable String name,
      @Nullable String subject,
      @Nullable String error) {}

  private final Bucket bucket;
  private final StoreThreads threads;
  private final EventDispatcher dispatcher;
  private final EventHolds holds;

  WaitingEvents(Bucket bucket, StoreThreads threads, EventDispatcher dispatcher, EventHolds holds) {
    this.holds = holds;
    this.bucket = bucket;
    this.threads = threads;
    this.dispatcher = dispatcher;
  }

  private Stream<Outbox> outboxes(@Nullable String receiver) {
    return Outbox.all(bucket)
        .filter(outbox -> receiver == null || outbox.receiver().equals(receiver))
        // Prefer the queue's own Outbox instance, so that its depth count stays correct.
        .map(
            outbox ->
                dispatcher.queueOf(outbox.receiver()).map(queue -> queue.outbox).orElse(outbox));
  }

  /** True if the receiver is configured, or still has events in its outbox. */
  public boolean knows(String receiver) {
    return dispatcher.receivers().contains(receiver)
        || outboxes(receiver).anyMatch(outbox -> outbox.list("").findAny().isPresent());
  }

  /** Lists events by receiver, and then by id. A null {@code receiver} or {@code id} means all. */
  public Stream<Waiting> list(@Nullable String receiver, @Nullable String id) {
    return Streams.stream(
        Iterators.concat(
            outboxes(receiver)
                .map(
                    outbox -> {
                      Stream<Outbox.Entry> entries =
                          id == null
                              ? outbox.list("")
                              : outbox
                                  .list(id.substring(0, id.length() - 1))
                                  .takeWhile(entry -> entry.id().compareTo(id) <= 0)
                                  .filter(entry -> entry.id().equals(id));
                      return Iterators.concat(
                          Iterators.transform(
                              Iterators.partition(entries.iterator(), AT_ONCE),
                              some -> read(outbox, some)));
                    })
                .iterator()));
  }

  private Iterator<Waiting> read(Outbox outbox, List<Outbox.Entry> entries) {
    return threads.map(entries, entry -> describe(outbox, entry)).stream()
        .flatMap(Optional::stream)
        .iterator();
  }

  private Optional<Waiting> describe(Outbox outbox, Outbox.Entry entry) {
    Optional<ReceiverQueue> queue = dispatcher.queueOf(outbox.receiver());
    String error =
        queue.isPresent()
            ? queue.get().errorOf(entry.id())
            : "this receiver is not configured on this node";
    try {
      return outbox
          .read(entry.id())
          .map(
              event ->
                  new Waiting(
                      entry.id(),
                      outbox.receiver(),
                      entry.written(),
                      event.type(),
                      event.inbox(),
                      event.name(),
                      event.subject(),
                      error));
    } catch (ProblemException e) {
      if (e.problem() != Problem.DAMAGED) {
        throw e;
      }
      return Optional.of(
          new Waiting(
              entry.id(), outbox.receiver(), entry.written(), null, null, null, null, e.detail()));
    }
  }

  public boolean isWaiting(HoldEntry.EventHold hold) {
    return new Outbox(bucket, hold.receiver()).has(hold.id());
  }

  /** Calls {@code action}, from several threads, with the hold that each waiting event needs. */
  public void forEachHold(Consumer<HoldEntry.EventHold> action) {
    outboxes(null)
        .forEach(
            outbox ->
                threads.forAll(
                    outbox.list(""),
                    entry ->
                        outbox
                            .readIfIntact(entry.id())
                            .flatMap(event -> EventHolds.of(event, outbox.receiver()))
                            .ifPresent(action)));
  }

  /**
   * Discards the event for one receiver, or for all if {@code receiver} is null. Returns false if
   * the event was not waiting.
   */
  public boolean giveUp(String id, @Nullable String receiver, @Nullable String by) {
    List<Outbox> holding = outboxes(receiver).filter(outbox -> outbox.has(id)).toList();
    for (Outbox outbox : holding) {
      Optional<Announcement> event = outbox.readIfIntact(id);
      outbox.remove(id);
      event.ifPresent(gone -> holds.remove(gone, outbox));
      log.warn("gave up an event receiver={} by={} id={}", outbox.receiver(), Json.quote(by), id);
    }
    return !holding.isEmpty();
  }
}
