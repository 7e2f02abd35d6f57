package org.hashdrop.events;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.events.DeliveryAttempt.Outcome;
import org.junit.jupiter.api.Test;

/** Walks an outbox of many pages, on a clock of its own. */
class OutboxScanTest {
  private static final Duration TAKEOVER = Duration.ofSeconds(30);
  private static final int BACKLOG = DeliverySchedule.MOST_POSTPONED + 1500;

  private final Instant start = Instant.parse("2026-01-01T00:00:00Z");
  private final Map<String, Integer> tries = new HashMap<>();
  private final NavigableMap<String, Instant> objects = new TreeMap<>();
  private long millis;
  private final DeliverySchedule schedule = new DeliverySchedule(256, () -> millis);
  private final OutboxScan scan = new OutboxScan(new Listed(), schedule, TAKEOVER, this::now);

  private final class Listed implements OutboxScan.Listing {
    @Override
    public long count() {
      return objects.size();
    }

    @Override
    public Stream<Outbox.Entry> list(String after) {
      return objects.tailMap(after, false).entrySet().stream()
          .map(object -> new Outbox.Entry(object.getKey(), object.getValue()));
    }
  }

  private Instant now() {
    return start.plusMillis(millis);
  }

  private void refuseAllFor(Duration time) {
    for (long end = millis + time.toMillis(); millis < end; millis += 250) {
      scan.advance();
      for (DeliveryAttempt attempt :
          Stream.generate(schedule::next)
              .takeWhile(Optional::isPresent)
              .map(Optional::get)
              .toList()) {
        tries.merge(attempt.id(), 1, Integer::sum);
        schedule.settle(attempt, Outcome.REFUSED);
      }
    }
  }

  @Test
  void leavesAYoungEventToItsWriterUnlessThisNodeHasJustStarted() {
    objects.put("before", now());
    refuseAllFor(Duration.ofSeconds(5));
    objects.put("after", now());
    refuseAllFor(TAKEOVER);
    assertThat(tries).containsOnlyKeys("before");
    refuseAllFor(TAKEOVER);
    assertThat(tries).containsOnlyKeys("before", "after");
  }

  @Test
  void failuresBeyondTheScheduleRestButAreNotLostAndHideNoNewEvent() {
    IntStream.range(0, BACKLOG).forEach(i -> objects.put("bad" + i, now()));
    refuseAllFor(Duration.ofMinutes(5));
    assertThat(tries).hasSize(BACKLOG);

    tries.clear();
    refuseAllFor(Duration.ofMinutes(6));
    List<String> resting = objects.keySet().stream().filter(id -> !tries.containsKey(id)).toList();
    assertThat(resting.size()).isEqualTo(BACKLOG - DeliverySchedule.MOST_POSTPONED);

    tries.clear();
    objects.put("orphan", now());
    refuseAllFor(Duration.ofMinutes(2));
    assertThat(tries).containsKey("orphan");
    refuseAllFor(DeliverySchedule.LONGEST_BACK_OFF);
    assertThat(tries.keySet().containsAll(resting)).isTrue();
  }
}
