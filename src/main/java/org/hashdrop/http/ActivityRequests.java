package org.hashdrop.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hashdrop.content.Problem;
import org.hashdrop.http.server.Call;
import org.hashdrop.trail.DailyCounts;
import org.hashdrop.trail.Query;
import org.hashdrop.trail.Trail;

/** Searches the activity trail, and counts its days. */
@HttpComponent
final class ActivityRequests {
  private final Trail trail;
  private final DailyCounts days;
  private final ActivityFilters filters;

  ActivityRequests(Trail trail, DailyCounts days, ActivityFilters filters) {
    this.trail = trail;
    this.days = days;
    this.filters = filters;
  }

  static void requireOn(Trail trail) {
    if (!trail.isOn()) {
      throw Problem.NOT_FOUND.because(
          "The activity trail is off; set UPLOAD_ACTIVITY_KEEP, such as to 30d.");
    }
  }

  void search(Call call) throws IOException {
    requireOn(trail);
    Map<String, String> given = ActivityFilters.known(call, ActivityFilters.namesWith());
    Query query = filters.read(given, false);
    long limit = ActivityFilters.limit(given);
    try {
      call.sendLines(
          (query.oldestFirst()
                  ? trail.searchSettled(query, call.keepAlive())
                  : trail.search(query, call.keepAlive()))
              .limit(limit));
    } catch (UncheckedIOException clientLeft) {
      throw requireNonNull(clientLeft.getCause());
    }
  }

  void days(Call call) throws IOException {
    requireOn(trail);
    Set<String> inboxes = filters.inboxes(ActivityFilters.known(call, List.of("inbox")));
    call.sendLinesOf(() -> days.of(inboxes).stream());
  }
}
