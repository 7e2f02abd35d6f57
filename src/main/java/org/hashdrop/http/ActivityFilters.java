package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.access.Policy;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.http.access.Callers;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.UrlText;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.store.Workspace;
import org.hashdrop.trail.Action;
import org.hashdrop.trail.Cursor;
import org.hashdrop.trail.Query;
import org.hashdrop.trail.Trail;
import org.jspecify.annotations.Nullable;

/**
 * Parses the filters of an activity search from a query or a JSON body. An error names the invalid
 * filter.
 */
@HttpComponent
final class ActivityFilters {
  private static final List<String> NAMES =
      List.of(
          "since", "until", "inbox", "prefix", "action", "key", "id", "order", "after", "limit");

  /**
   * Also accepts a space for the T and for a plus sign, since an unescaped plus in a URL becomes a
   * space.
   */
  private static final Pattern TIME =
      Pattern.compile("(?i)(\\d{4}-\\d\\d-\\d\\d)(?:[T ]([\\d:.,]+)(Z|[-+ ][\\d:]+)?)?");

  private final Policy policy;
  private final Inboxes inboxes;
  private final Trail trail;

  ActivityFilters(Policy policy, Inboxes inboxes, Trail trail) {
    this.policy = policy;
    this.inboxes = inboxes;
    this.trail = trail;
  }

  /**
   * Drops empty filters, which HTML forms send. Refuses unknown filters, because a misspelled one
   * would silently widen the search.
   */
  static Map<String, String> known(Map<String, String> given, List<String> names) {
    Map<String, String> filters = new HashMap<>(given);
    filters.remove("");
    for (String name : filters.keySet()) {
      require(
          names.contains(name),
          "There is no filter " + Json.quote(name) + "; use " + String.join(", ", names) + ".");
    }
    filters.values().removeIf(String::isEmpty);
    return filters;
  }

  /**
   * Reads the filters from the URL's query. Refuses a repeated filter, since only its first value
   * would be used.
   */
  static Map<String, String> known(Call call, List<String> names) {
    Set<String> seen = new HashSet<>();
    for (String pair : requireNonNullElse(call.request().getQueryString(), "").split("&", -1)) {
      String name = UrlText.decode(pair.split("=", 2)[0]);
      require(
          name.isEmpty() || seen.add(name),
          Json.quote(name) + " is given twice; for several actions, use commas.");
    }
    return known(call.queries(), names);
  }

  /**
   * Refuses empty filters. In a request that changes something, a script's unset variable must not
   * select everything.
   */
  static Map<String, String> noneEmpty(Map<String, String> given) {
    given.forEach(
        (name, value) ->
            require(
                name.isEmpty() || !value.isEmpty(),
                Json.quote(name) + " is empty; give it a value, or leave it out."));
    return given;
  }

  static List<String> namesWith(String... more) {
    return Stream.concat(NAMES.stream(), Stream.of(more)).toList();
  }

  Query read(Map<String, String> filters, boolean usuallyOldestFirst) {
    Instant since = time("since", filters.get("since"), LocalTime.MIN).orElse(Instant.EPOCH);
    Instant until = time("until", filters.get("until"), LocalTime.MAX).orElse(Instant.MAX);
    require(!since.isAfter(until), "since is later than until.");
    String order = filters.getOrDefault("order", usuallyOldestFirst ? "oldest" : "newest");
    require(order.matches("oldest|newest"), "order must be newest or oldest.");
    String key = filters.get("key");
    require(
        key == null || ContentKey.parse(key).isPresent(),
        "key must be a content key, as shown in a receipt.");
    String id = filters.get("id");
    require(
        id == null || Workspace.isId(id),
        "id must be 32 hex digits, as shown in an event or a log line.");
    String after = filters.get("after");
    Cursor cursor = after == null ? null : Cursor.parse(after).orElse(null);
    require(after == null || cursor != null, "after must be the cursor of an entry.");
    return new Query(
        since,
        until,
        inboxes(filters),
        actions(filters.get("action")),
        FileNames.normalize(filters.getOrDefault("prefix", "")),
        key,
        id,
        order.equals("oldest"),
        cursor);
  }

  static long limit(Map<String, String> filters) {
    return Parameters.optionalNumber("limit", filters.get("limit"), 1, Long.MAX_VALUE);
  }

  /** The inboxes to search. An empty set means all. */
  Set<String> inboxes(Map<String, String> filters) {
    String id = filters.get("inbox");
    Set<String> visible = policy.visibleInboxes(Callers.current(), id);
    require(
        id == null
            || inboxes.find(id).isPresent()
            || (id.matches("[\\w-]{1,63}") && trail.knowsInbox(id)),
        "inbox is " + Json.quote(id) + ", and there is no such inbox.");
    return visible;
  }

  private static Set<Action> actions(@Nullable String list) {
    Set<Action> actions = new HashSet<>();
    for (String word : list == null ? new String[0] : list.split(",", -1)) {
      actions.add(
          Action.parse(word.strip())
              .orElseThrow(
                  () ->
                      Problem.BAD_PARAMETER.because(
                          "action has %s; use %s, or several with commas."
                              .formatted(
                                  Json.quote(word),
                                  Stream.of(Action.values())
                                      .map(Action::word)
                                      .collect(Collectors.joining(", "))))));
    }
    return actions;
  }

  /**
   * Parses a time. A date alone gets the time {@code ofDate}, and a time with no offset is in UTC.
   */
  private static Optional<Instant> time(String name, @Nullable String text, LocalTime ofDate) {
    if (text == null) {
      return Optional.empty();
    }
    String remedy =
        name + " must be a date or a time in ISO 8601, such as 2026-03-02 or 2026-03-02T09:00:00Z.";
    Matcher parts = TIME.matcher(text.strip());
    require(parts.matches(), remedy);
    try {
      return Optional.of(
          LocalDate.parse(parts.group(1))
              .atTime(
                  parts.group(2) == null
                      ? ofDate
                      : LocalTime.parse(parts.group(2).replace(',', '.')))
              .toInstant(
                  ZoneOffset.of(
                      requireNonNullElse(parts.group(3), "Z")
                          .replace(' ', '+')
                          .toUpperCase(Locale.ROOT))));
    } catch (DateTimeException e) {
      throw Problem.BAD_PARAMETER.because(remedy, e);
    }
  }

  static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw Problem.BAD_PARAMETER.because(otherwise);
    }
  }
}
