package org.hashdrop.events;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.LongSupplier;
import org.hashdrop.events.DeliveryAttempt.Outcome;
import org.hashdrop.time.Backoff;
import org.jspecify.annotations.Nullable;

/**
 * Decides which event is sent next, in bounded memory. Events that do not fit stay only in the
 * outbox, where a scan finds them.
 *
 * <p>Each new event gets one immediate attempt, even if other events have failed, so refused events
 * cannot block it. That is no more load than a healthy receiver gets. All other attempts are
 * retries, which the code calls "repeats". Each retry waits for its own backoff, and all retries
 * slow down together while they keep failing.
 */
final class DeliverySchedule {
  static final int MOST_NEW = 2_000;
  static final int MOST_POSTPONED = 10_000;
  static final Duration LONGEST_BACK_OFF = Duration.ofMinutes(15);
  private static final Backoff OF_ONE_EVENT = new Backoff(Duration.ofSeconds(1), LONGEST_BACK_OFF);
  private static final Backoff OF_ALL_REPEATS =
      new Backoff(Duration.ofMillis(250), Duration.ofSeconds(10));

  /** After this long, a starting node may have sent a new event, so the outbox is checked first. */
  private static final long TRUSTED_MILLIS = 2_000;

  private record Added(String id, @Nullable Announcement event, long at) {}

  private record Postponed(String id, int failures, long due) {}

  private final int concurrency;
  private final LongSupplier millis;

  @GuardedBy("this")
  private final Set<String> known = new HashSet<>();

  @GuardedBy("this")
  private final Deque<Added> added = new ArrayDeque<>();

  @GuardedBy("this")
  private final Deque<String> found = new ArrayDeque<>();

  @GuardedBy("this")
  private final Queue<Postponed> postponed =
      new PriorityQueue<>(Comparator.comparingLong(Postponed::due));

  @GuardedBy("this")
  private int sending;

  @GuardedBy("this")
  private int repeating;

  @GuardedBy("this")
  private int outages;

  @GuardedBy("this")
  private long pausedUntil;

  @GuardedBy("this")
  private boolean forgotFailure;

  DeliverySchedule(int concurrency, LongSupplier millis) {
    this.concurrency = concurrency;
    this.millis = millis;
    this.pausedUntil = millis.getAsLong();
  }

  /** Adds an event that this node has just written. Replaying an event ends its backoff. */
  synchronized void add(Announcement event) {
    if (!known.add(event.id())
        && (event.replayed() == null
            || !postponed.removeIf(failed -> failed.id().equals(event.id())))) {
      return;
    }
    // An event with a client's form fields is not kept in memory, since thousands of them could
    // fill the heap. It is read back from the outbox.
    boolean hasFields = event instanceof Event stored && stored.data().fields() != null;
    added.addLast(new Added(event.id(), hasFields ? null : event, millis.getAsLong()));
    if (added.size() > MOST_NEW) {
      known.remove(added.removeFirst().id());
    }
  }

  /** Adds events that a scan has found. */
  synchronized void adopt(List<String> ids) {
    for (String id : ids) {
      if (known.add(id)) {
        found.addLast(id);
      }
    }
  }

  synchronized boolean wantsMore() {
    return found.isEmpty();
  }

  /** The attempt to start now, if any. The caller must {@link #settle} it. */
  synchronized Optional<DeliveryAttempt> next() {
    if (sending >= concurrency) {
      return Optional.empty();
    }
    // One slot is reserved for retries, so that a steady flow of new events cannot starve them.
    boolean repeatsFirst = repeating == 0 && concurrency > 1;
    Optional<DeliveryAttempt> next =
        repeatsFirst ? nextRepeat().or(this::nextNew) : nextNew().or(this::nextRepeat);
    if (next.isPresent()) {
      sending++;
      repeating += next.get().first() ? 0 : 1;
    }
    return next;
  }

  @GuardedBy("this")
  private Optional<DeliveryAttempt> nextNew() {
    // In an outage the newest goes first, since the older events may be what hangs the receiver.
    Added next = outages > 0 ? added.pollLast() : added.pollFirst();
    if (next == null) {
      return Optional.empty();
    }
    boolean trusted = millis.getAsLong() - next.at() < TRUSTED_MILLIS;
    return Optional.of(new DeliveryAttempt(next.id(), trusted ? next.event() : null, 0, true));
  }

  @GuardedBy("this")
  private Optional<DeliveryAttempt> nextRepeat() {
    long now = millis.getAsLong();
    int places = outages > 0 ? 1 : Math.max(1, concurrency * 3 / 4);
    if (repeating >= places || now < pausedUntil) {
      return Optional.empty();
    }
    if (!found.isEmpty()) {
      return Optional.of(new DeliveryAttempt(found.removeFirst(), null, 0, false));
    }
    if (postponed.isEmpty() || postponed.element().due() > now) {
      return Optional.empty();
    }
    Postponed next = postponed.remove();
    return Optional.of(new DeliveryAttempt(next.id(), null, next.failures(), false));
  }

  synchronized void settle(DeliveryAttempt attempt, Outcome outcome) {
    long now = millis.getAsLong();
    sending--;
    repeating -= attempt.first() ? 0 : 1;
    if (outcome == Outcome.DELIVERED || outcome == Outcome.GONE) {
      known.remove(attempt.id());
    } else {
      postpone(attempt, now);
    }
    if (outcome == Outcome.DELIVERED) {
      outages = 0;
      pausedUntil = now;
    } else if (outcome != Outcome.GONE && attempt.first()) {
      outages = outcome == Outcome.UNAVAILABLE ? Math.max(1, outages) : outages;
    } else if (outcome != Outcome.GONE) {
      outages = outcome == Outcome.UNAVAILABLE ? outages + 1 : 0;
      pausedUntil = now + OF_ALL_REPEATS.after(outages).toMillis();
    }
  }

  @GuardedBy("this")
  private void postpone(DeliveryAttempt attempt, long now) {
    if (postponed.size() >= MOST_POSTPONED) {
      known.remove(attempt.id());
      forgotFailure = true;
      return;
    }
    long wait = OF_ONE_EVENT.jitteredAfter(attempt.failures()).toMillis();
    postponed.add(new Postponed(attempt.id(), attempt.failures() + 1, now + wait));
  }

  /** Whether a failed event was dropped from memory, for lack of room, since the last call. */
  synchronized boolean takeForgotFailure() {
    boolean forgot = forgotFailure;
    forgotFailure = false;
    return forgot;
  }

  /** True while waiting a little longer is likely to get more events delivered. */
  synchronized boolean isWorthWaitingFor() {
    return outages == 0 && (sending > 0 || !added.isEmpty() || !found.isEmpty());
  }
}
