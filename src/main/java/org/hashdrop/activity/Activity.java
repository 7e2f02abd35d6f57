package org.hashdrop.activity;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.ProblemException;
import org.hashdrop.events.Event;
import org.hashdrop.events.EventDispatcher;
import org.hashdrop.events.EventType;
import org.hashdrop.events.Notice;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.time.Ticker;
import org.hashdrop.trail.Action;
import org.hashdrop.trail.Entry;
import org.hashdrop.trail.Trail;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.stereotype.Component;

/**
 * Reports everything that happens to a file to the log, the metrics, the activity trail and the
 * event receivers.
 */
@Internal
@Component
public final class Activity implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Activity.class);
  private static final Set<Action> MAY_FLOOD =
      Set.of(Action.REFUSED, Action.DENIED, Action.DOWNLOADED, Action.GRANTED);
  private static final Set<Action> WARNINGS = Set.of(Action.DENIED, Action.LATE);
  private static final Map<String, EventType> ANNOUNCED =
      Map.of(
          Action.REFUSED.word(),
          EventType.REFUSED,
          Action.DELETED.word(),
          EventType.DELETED,
          Action.EXPIRED.word(),
          EventType.EXPIRED,
          Action.LATE.word(),
          EventType.LATE);

  private final Trail trail;
  private final EventDispatcher events;
  private final Inboxes inboxes;
  private final MeterRegistry meters;
  private final Floods floods = new Floods();
  private final Ticker sums;

  Activity(Trail trail, EventDispatcher events, Inboxes inboxes, MeterRegistry meters) {
    this.inboxes = inboxes;
    this.trail = trail;
    this.events = events;
    this.meters = meters;
    sums = new Ticker("activity-sums", Duration.ofSeconds(1), this::writeSums);
  }

  /**
   * Reports an occurrence. It never fails, since the occurrence has already happened. For a caller
   * without a valid token, only the metric is updated.
   */
  public void record(Occurrence occurrence) {
    Entry entry = count(occurrence);
    boolean announced = !occurrence.isTransient();
    // A drop folder refuses each file only once, and its operator needs to see every name.
    boolean mayFlood =
        MAY_FLOOD.contains(occurrence.action)
            && (occurrence.actor.kind() != Actor.Kind.SERVICE || occurrence.isTransient());
    if (occurrence.hasKnownActor() && (!mayFlood || floods.passes(entry, announced))) {
      write(entry, announced);
    }
  }

  /**
   * Records a stored file. The returned Runnable waits until the entry is in the bucket. The caller
   * publishes the event.
   */
  public Runnable recordStored(Occurrence occurrence, Event event) {
    return trail.addUrgently(count(occurrence), event);
  }

  /** Returns once the event and the entry are both in the bucket. */
  public void recordAndWait(Occurrence occurrence) {
    Entry entry = count(occurrence);
    Notice notice = requireNonNull(noticeOf(entry));
    log(entry);
    Runnable written = trail.addUrgently(entry, notice);
    events.publish(notice);
    written.run();
  }

  /**
   * Like {@link #record}, unless this id has been recorded before. It asks the store, and so can
   * fail.
   */
  public void recordOnce(Occurrence occurrence) {
    if (trail.isFirstTime(entryOf(occurrence).id())) {
      record(occurrence);
    }
  }

  public Entry entryOf(Occurrence occurrence) {
    return occurrence.toEntry(inboxes);
  }

  private Entry count(Occurrence occurrence) {
    Entry entry = entryOf(occurrence);
    meters
        .counter(
            "hashdrop.activity",
            "action",
            entry.action(),
            "inbox",
            requireNonNullElse(entry.inbox(), ""),
            "caller",
            occurrence.actor.label(),
            "code",
            requireNonNullElse(entry.code(), ""))
        .increment();
    return entry;
  }

  private void write(Entry entry, boolean announced) {
    // Each refusal already has its own log line, which also gives the root cause.
    if (!entry.action().equals(Action.REFUSED.word())) {
      log(entry);
    }
    Notice notice = announced ? noticeOf(entry) : null;
    trail.add(entry, notice);
    try {
      if (notice != null) {
        events.publish(notice);
      }
    } catch (ProblemException e) {
      log.warn(
          "The {} event {} could not be put in the outbox. {}",
          entry.action(),
          entry.id(),
          e.forLog());
    }
  }

  private void writeSums() {
    floods.takeSums().forEach(sum -> write(sum.entry(), sum.announced()));
  }

  @SuppressWarnings("unchecked") // The keys of a JSON object are strings.
  private static @Nullable Notice noticeOf(Entry entry) {
    EventType type = ANNOUNCED.get(entry.action());
    if (type == null) {
      return null;
    }
    Map<String, Object> data = Json.read(Json.bytes(entry), Map.class);
    data.keySet().removeAll(Set.of("id", "action", "source"));
    String subject =
        Stream.of(entry.key(), entry.file(), entry.inbox(), entry.id())
            .filter(Objects::nonNull)
            .findFirst()
            .orElseThrow();
    return Notice.of(
        type, entry.id(), requireNonNullElse(entry.source(), "service"), subject, data);
  }

  private static void log(Entry entry) {
    log.atLevel(
            Action.parse(entry.action()).filter(WARNINGS::contains).isPresent()
                ? Level.WARN
                : Level.INFO)
        .log(
            "{}{}{}{}{}{}{}{}{}",
            entry.action(),
            field("source", entry.source()),
            entry.file() == null ? "" : field("file", Json.quote(entry.file())),
            field("key", entry.key()),
            field("receiver", entry.receiver()),
            field("count", entry.count()),
            whose(entry),
            field("code", entry.code()),
            entry.detail() == null ? "" : ": " + entry.detail());
  }

  /** The inbox, the caller and the id, as each log line has them. */
  public static String whose(Entry entry) {
    return field("inbox", entry.inbox())
        + (entry.by() == null ? "" : field("by", Json.quote(entry.by())))
        + field("id", entry.sharedId());
  }

  private static String field(String name, @Nullable Object value) {
    return value == null ? "" : " " + name + "=" + value;
  }

  @Override
  public void close() {
    sums.close();
    writeSums();
  }
}
