package org.hashdrop.activity;

import com.google.common.collect.SortedSetMultimap;
import com.google.common.collect.TreeMultimap;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Sha256;
import org.hashdrop.settings.Inbox;
import org.hashdrop.store.Bucket;
import org.hashdrop.trail.Action;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether one inbox has missed a deadline for an expected file. Its state is a few empty
 * objects {@code expected/<inbox>/<kind>-<milliseconds>}, so all nodes compute the same deadline,
 * even after a restart, and report it under the same id.
 */
final class DeadlineWatch {
  private static final Pattern NOTE = Pattern.compile("(since|file|late)-(\\d{1,15})");

  /** Time for another node to record a file that it has stored just in time. */
  private static final Duration GRACE = Duration.ofMillis(500);

  /** How often the bucket is asked while the inbox is late, or after a failure. */
  private static final Duration AGAIN = Duration.ofSeconds(5);

  final Inbox inbox;
  private final Deadlines deadlines;
  private final Bucket bucket;
  private final InboxUsage usage;
  private final Activity activity;
  private final String prefix;
  private volatile Instant nextCheck = Instant.MIN;
  private volatile Instant notedUntil = Instant.MIN;
  private volatile Instant lastFileHere = Instant.MIN;

  /** Null until the bucket has been asked. */
  private volatile @Nullable State state;

  /** {@code missed} is null while the inbox is not late. */
  private record State(@Nullable Instant missed) {}

  DeadlineWatch(
      Inbox inbox, Deadlines deadlines, Bucket bucket, InboxUsage usage, Activity activity) {
    this.inbox = inbox;
    this.deadlines = deadlines;
    this.bucket = bucket;
    this.usage = usage;
    this.activity = activity;
    prefix = "expected/" + inbox.id() + "/";
  }

  /** Only the first file between two deadlines costs a request. */
  void noteFile() {
    Instant now = Instant.now();
    if (!now.isBefore(notedUntil)) {
      note("file", now);
      notedUntil = deadlines.after(now);
    }
    lastFileHere = now;
  }

  /** Whether the inbox is late, or empty until the bucket has been asked. */
  Optional<Boolean> isLate() {
    return Optional.ofNullable(state)
        .map(known -> known.missed() != null && lastFileHere.isBefore(known.missed()));
  }

  boolean isCheckDue() {
    return !Instant.now().isBefore(nextCheck);
  }

  synchronized void check() {
    Instant now = Instant.now();
    nextCheck = now.plus(AGAIN);
    SortedSetMultimap<String, Instant> notes = readNotes();
    if (!notes.containsKey("since")) {
      notes.put("since", note("since", now));
    }
    Instant due = firstUnmet(notes);
    // A later deadline may have been reported under another schedule.
    if (hasPassed(due, now) && notes.get("late").tailSet(due).isEmpty()) {
      // Files stored before the watch started, or by a node without this setting, left no note.
      Instant named = usage.count(inbox).lastFile();
      if (named != null && deadlines.firstUnmet(notes.get("since").first(), named).isAfter(due)) {
        notes.put("file", note("file", named));
        due = firstUnmet(notes);
      }
      if (hasPassed(due, now)) {
        state = new State(due);
        report(due);
        notes.put("late", note("late", due));
      }
    }
    state = new State(hasPassed(due, now) ? due : null);
    if (!hasPassed(due, now)) {
      // Add jitter, so that usually only one node reports a missed deadline.
      nextCheck =
          due.equals(Instant.MAX)
              ? due
              : due.plus(GRACE).plusMillis(ThreadLocalRandom.current().nextLong(1000));
    }
    removeOutdated(notes);
  }

  private static boolean hasPassed(Instant deadline, Instant now) {
    return deadline.isBefore(now.minus(GRACE));
  }

  private Instant firstUnmet(SortedSetMultimap<String, Instant> notes) {
    return deadlines.firstUnmet(
        notes.get("since").first(), notes.containsKey("file") ? notes.get("file").last() : null);
  }

  private void report(Instant deadline) {
    String id = Sha256.ofText("late " + inbox.id() + " " + deadline).hex().substring(0, 32);
    activity.recordAndWait(
        new Occurrence(Action.LATE, Actor.SERVICE)
            .id(id)
            .event(id)
            .inbox(inbox.id())
            .detail(
                "A file was expected by "
                    + deadline.atZone(deadlines.zone()).toOffsetDateTime()
                    + ", and none has arrived."));
  }

  private SortedSetMultimap<String, Instant> readNotes() {
    SortedSetMultimap<String, Instant> notes = TreeMultimap.create();
    bucket
        .list(prefix)
        .map(object -> NOTE.matcher(object.key().substring(prefix.length())))
        .filter(Matcher::matches)
        .forEach(
            note -> notes.put(note.group(1), Instant.ofEpochMilli(Long.parseLong(note.group(2)))));
    return notes;
  }

  private Instant note(String kind, Instant time) {
    bucket.touch(key(kind, time));
    return time.truncatedTo(ChronoUnit.MILLIS);
  }

  private String key(String kind, Instant time) {
    return prefix + kind + "-" + time.toEpochMilli();
  }

  private void removeOutdated(SortedSetMultimap<String, Instant> notes) {
    bucket.deleteAll(
        notes.entries().stream()
            .filter(
                note ->
                    !note.getValue()
                        .equals(
                            note.getKey().equals("since")
                                ? notes.get("since").first()
                                : notes.get(note.getKey()).last()))
            .map(note -> key(note.getKey(), note.getValue()))
            .toList());
  }
}
