package org.hashdrop.events;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.content.Receipt;
import org.hashdrop.events.DeliveryAttempt.Outcome;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the schedule against a clock of its own, so that hours take no time. */
class DeliveryScheduleTest {
  private long now;
  private final DeliverySchedule schedule = new DeliverySchedule(16, () -> now);
  private final List<String> tried = new ArrayList<>();

  static Event event(String id) {
    String hash = Bytes.sha256(Bytes.utf8(id));
    return Event.stored(
        id, "drop", new Receipt("/uploads/" + hash, hash, hash, 32, "text/plain", id, false, null));
  }

  private static List<String> ids(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }

  private List<DeliveryAttempt> startAll() {
    return Stream.generate(schedule::next)
        .takeWhile(Optional::isPresent)
        .map(Optional::get)
        .toList();
  }

  private void run(Duration time, Function<String, Outcome> receiver) {
    for (long end = now + time.toMillis(); now < end; now += 250) {
      for (List<DeliveryAttempt> started = startAll(); !started.isEmpty(); started = startAll()) {
        for (DeliveryAttempt attempt : started) {
          tried.add(attempt.id());
          schedule.settle(attempt, receiver.apply(attempt.id()));
        }
      }
    }
  }

  @Test
  void aRefusedEventBacksOffButIsNeverGivenUp() {
    schedule.add(event("a"));
    run(Duration.ofHours(1), id -> Outcome.REFUSED);
    assertThat(tried).hasSizeBetween(13, 16);
    tried.clear();
    run(DeliverySchedule.LONGEST_BACK_OFF.plusSeconds(1), id -> Outcome.DELIVERED);
    assertThat(tried).containsExactly("a");
  }

  @Test
  void aDeadReceiverGetsOneRepeatInTenSecondsAndThenEverything() {
    schedule.adopt(ids("a", 1000));
    run(Duration.ofMinutes(1), id -> Outcome.UNAVAILABLE);
    tried.clear();
    run(Duration.ofMinutes(10), id -> Outcome.UNAVAILABLE);
    assertThat(tried).hasSize(60);
    tried.clear();
    run(Duration.ofSeconds(11), id -> Outcome.DELIVERED);
    assertThat(tried).containsExactlyInAnyOrderElementsOf(ids("a", 1000));
  }

  @ParameterizedTest
  @EnumSource(names = {"REFUSED", "UNAVAILABLE"})
  void thousandsOfFailingEventsDoNotDelayANewOne(Outcome failure) {
    schedule.adopt(ids("bad", 5000));
    run(Duration.ofMinutes(5), id -> failure);
    schedule.add(event("good"));
    assertThat(startAll()).extracting(DeliveryAttempt::id).contains("good");
  }

  @Test
  void aBacklogOfRefusalsIsWorkedThroughAtABoundedRate() {
    schedule.adopt(ids("bad", 4800));
    schedule.adopt(List.of("good"));
    run(Duration.ofSeconds(101), id -> Outcome.REFUSED);
    assertThat(tried).hasSize(101 * 48).contains("good");
  }

  @Test
  void holdsABoundedNumberOfEvents() {
    ids("new", DeliverySchedule.MOST_NEW + 1).forEach(id -> schedule.add(event(id)));
    run(Duration.ofSeconds(1), id -> Outcome.DELIVERED);
    assertThat(tried).hasSize(DeliverySchedule.MOST_NEW);

    schedule.adopt(ids("bad", DeliverySchedule.MOST_POSTPONED + 500));
    run(Duration.ofMinutes(5), id -> Outcome.REFUSED);
    assertThat(schedule.takeForgotFailure()).isTrue();
    tried.clear();
    run(Duration.ofMinutes(5), id -> Outcome.DELIVERED);
    assertThat(tried).hasSize(DeliverySchedule.MOST_POSTPONED);
  }
}
