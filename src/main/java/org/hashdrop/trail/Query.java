package org.hashdrop.trail;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Comparators;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/**
 * A search of the trail. Both times are inclusive. A null or empty field does not filter.
 *
 * @param prefix the start of the name, or of the filename where there is no name
 * @param id an entry's {@link Entry#sharedId}
 */
@Internal
public record Query(
    Instant since,
    Instant until,
    Set<String> inboxes,
    Set<Action> actions,
    String prefix,
    @Nullable String key,
    @Nullable String id,
    boolean oldestFirst,
    @Nullable Cursor after) {

  /** Restricts the query to actions that have events, and to entries up to the current time. */
  public Query ofEvents() {
    Set<Action> having =
        actions.isEmpty()
            ? Set.of(Action.STORED, Action.REFUSED, Action.DELETED, Action.EXPIRED, Action.LATE)
            : actions;
    return new Query(since, until, inboxes, having, prefix, key, id, oldestFirst, after)
        .within(since, Instant.now());
  }

  Query within(Instant earliest, Instant latest) {
    return new Query(
        Comparators.max(since, earliest),
        Comparators.min(until, latest),
        inboxes,
        actions,
        prefix,
        key,
        id,
        oldestFirst,
        after);
  }

  /** The index that lists all matches, if one does. */
  Optional<Index> index() {
    if (actions.size() == 1 && actions.iterator().next().isRare()) {
      return Optional.of(Index.of(actions.iterator().next()));
    }
    return inboxes.size() == 1
        ? Optional.of(Index.ofInbox(inboxes.iterator().next()))
        : Optional.empty();
  }

  /** A filter that is false for the summary of a batch that cannot contain a match. */
  Predicate<Summary> summaries() {
    Summary all =
        Summary.ofFolders(prefix).plus(Summary.ofTerm("key", key)).plus(Summary.ofTerm("id", id));
    List<Summary> anyInbox = inboxes.stream().map(inbox -> Summary.ofTerm("inbox", inbox)).toList();
    List<Summary> anyAction =
        actions.stream().map(action -> Summary.ofTerm("action", action.word())).toList();
    return summary ->
        summary.mayHold(all)
            && (anyInbox.isEmpty() || anyInbox.stream().anyMatch(summary::mayHold))
            && (anyAction.isEmpty() || anyAction.stream().anyMatch(summary::mayHold));
  }

  boolean matches(Entry entry, Cursor place) {
    return (inboxes.isEmpty() || (entry.inbox() != null && inboxes.contains(entry.inbox())))
        && (actions.isEmpty() || Action.parse(entry.action()).filter(actions::contains).isPresent())
        && requireNonNullElse(entry.file(), "").startsWith(prefix)
        && (key == null || key.equals(entry.key()))
        && (id == null || id.equals(entry.sharedId()))
        && (after == null || (oldestFirst ? place.compareAge(after) : after.compareAge(place)) > 0);
  }
}
