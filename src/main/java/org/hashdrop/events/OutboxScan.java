package org.hashdrop.events;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the events that this node does not hold in memory: those of dead nodes, and its own that
 * did not fit. It lists the outbox a page at a time, as fast as the events are sent. Used by one
 * thread.
 */
final class OutboxScan {
  private static final int PAGE = 1000;

  /** What a scan needs of the outbox. */
  interface Listing {
    long count();

    /** The events whose id sorts after {@code after}. */
    Stream<Outbox.Entry> list(String after);
  }

  private final Listing outbox;
  private final DeliverySchedule schedule;
  private final Duration takeover;
  private final Supplier<Instant> clock;

  private Instant nextCount = Instant.MIN;
  private @Nullable String position;
  private Instant oldest = Instant.MIN;
  private Instant newest = Instant.MIN;
  private Instant skipTriedUntil = Instant.MIN;

  OutboxScan(
      Listing outbox, DeliverySchedule schedule, Duration takeover, Supplier<Instant> clock) {
    this.outbox = outbox;
    this.schedule = schedule;
    this.takeover = takeover;
    this.clock = clock;
  }

  /** Does whatever is due, which is mostly nothing. */
  void advance() {
    Instant now = clock.get();
    if (!now.isBefore(nextCount)) {
      nextCount = now.plus(takeover.dividedBy(2));
      long count = outbox.count();
      // Counting costs a request for each page, so a long outbox is counted less often.
      nextCount = nextCount.plusSeconds(count / PAGE);
      if (position == null) {
        begin(now);
        position = count > 0 ? "" : null;
      }
    }
    while (position != null && schedule.wantsMore()) {
      adoptPage(position);
    }
  }

  private void begin(Instant now) {
    // Failed events that did not fit in the schedule all wait for the longest backoff.
    boolean forgot = schedule.takeForgotFailure();
    if (forgot && skipTriedUntil.equals(Instant.MIN)) {
      skipTriedUntil = now.plus(DeliverySchedule.LONGEST_BACK_OFF);
    } else if (now.isAfter(skipTriedUntil)) {
      skipTriedUntil = Instant.MIN;
    }
    oldest = skipTriedUntil.equals(Instant.MIN) ? Instant.MIN : newest;
    // A starting node adopts every event, since its own previous run may have written them.
    newest = newest.equals(Instant.MIN) ? now.plusSeconds(1) : now.minus(takeover);
  }

  private void adoptPage(String after) {
    // If the listing fails, this scan ends here and the next count starts another.
    position = null;
    List<Outbox.Entry> page = outbox.list(after).limit(PAGE).toList();
    List<String> ids =
        page.stream()
            .filter(entry -> entry.written().isAfter(oldest) && !entry.written().isAfter(newest))
            .map(Outbox.Entry::id)
            .collect(Collectors.toCollection(ArrayList::new));
    // Shuffling lets nodes share the work: each event is read just before it is sent, so a node
    // skips events that another has delivered.
    Collections.shuffle(ids);
    schedule.adopt(ids);
    position = page.size() < PAGE ? null : page.get(PAGE - 1).id();
  }
}
