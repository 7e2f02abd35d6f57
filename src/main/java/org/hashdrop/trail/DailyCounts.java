package org.hashdrop.trail;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Comparators;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.hashdrop.content.Internal;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoreThreads;
import org.springframework.stereotype.Component;

/**
 * Counts the stored and refused files of each day. A record for each day saves the counts and the
 * time that they reach, so only recent entries are read again. Any node may overwrite the record,
 * since every version of it is correct.
 */
@Internal
@Component
public final class DailyCounts {
  static final String ROOT = "activity/days/";
  private static final int DAYS = 14;

  /** Newer entries are recounted each time, since more entries may still appear among them. */
  private static final Duration SETTLED = Duration.ofMinutes(1);

  /** {@code date} is in UTC. */
  public record Day(LocalDate date, long stored, long refused) {}

  /** The day's counts up to {@code until}, by inbox. Files outside any inbox are under "". */
  record Tally(Instant until, Map<String, Long> stored, Map<String, Long> refused) {
    Tally copy(Instant reached) {
      return new Tally(reached, new TreeMap<>(stored), new TreeMap<>(refused));
    }

    void add(Entry entry) {
      (entry.action().equals(Action.STORED.word()) ? stored : refused)
          .merge(
              requireNonNullElse(entry.inbox(), ""),
              requireNonNullElse(entry.count(), 1L),
              Long::sum);
    }
  }

  private final Trail trail;
  private final Bucket bucket;
  private final StoreThreads threads;

  DailyCounts(Trail trail, Bucket bucket, StoreThreads threads) {
    this.trail = trail;
    this.bucket = bucket;
    this.threads = threads;
  }

  /**
   * The counts of the last two weeks, oldest first, as far back as the trail reaches. An empty
   * {@code inboxes} means all files.
   */
  public List<Day> of(Set<String> inboxes) {
    LocalDate today = LocalDate.now(ZoneOffset.UTC);
    List<LocalDate> dates =
        Comparators.max(
                today.minusDays(DAYS - 1), LocalDate.ofInstant(trail.start(), ZoneOffset.UTC))
            .datesUntil(today.plusDays(1))
            .toList();
    return threads.map(
        dates,
        date -> {
          Tally tally = count(date);
          return new Day(date, sum(tally.stored(), inboxes), sum(tally.refused(), inboxes));
        });
  }

  private static long sum(Map<String, Long> counts, Set<String> inboxes) {
    return counts.entrySet().stream()
        .filter(count -> inboxes.isEmpty() || inboxes.contains(count.getKey()))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  private Tally count(LocalDate date) {
    Instant first = date.atStartOfDay(ZoneOffset.UTC).toInstant();
    Instant last = first.plus(Duration.ofDays(1)).minusNanos(1000);
    Tally before =
        bucket
            .readRecord(ROOT + date, Tally.class)
            .orElseGet(() -> new Tally(first.minusNanos(1000), Map.of(), Map.of()));
    Tally settled =
        before.copy(
            Comparators.min(last, Instant.now().minus(SETTLED).truncatedTo(ChronoUnit.MILLIS)));
    Tally all = before.copy(last);
    Query rest =
        new Query(
            before.until().plusNanos(1000),
            last,
            Set.of(),
            Set.of(Action.STORED, Action.REFUSED),
            "",
            null,
            null,
            false,
            null);
    trail
        .search(rest, () -> {})
        .forEach(
            found -> {
              all.add(found.entry());
              if (!found.time().isAfter(settled.until())) {
                settled.add(found.entry());
              }
            });
    if (!settled.copy(before.until()).equals(before)) {
      bucket.putRecord(ROOT + date, settled);
    }
    return all;
  }
}
