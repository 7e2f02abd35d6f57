package org.hashdrop.http;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hashdrop.content.Problem;
import org.hashdrop.http.server.Call;
import org.hashdrop.trail.DailyCounts;
import org.hashdrop.trail.Query;
import org.hashdrop.trail.Trail;

/** Searches the activity trail, and reports daily counts. */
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
          "The activity trail is off; set UPLOAD_ACTIVITY_KEEP, for example to 30d.");
    }
  }

  void search(Call call) throws IOException {
    requireOn(trail);
    Map<String, String> given = ActivityFilters.known(call, ActivityFilters.namesWith());
    Query query = filters.read(given, false);
    long limit = ActivityFilters.limit(given);
    Runnable progress = call.keepAlive();
    call.sendLinesOf(
        () ->
            (query.oldestFirst()
                    ? trail.searchSettled(query, progress)
                    : trail.search(query, progress))
                .limit(limit));
  }

  void days(Call call) throws IOException {
    requireOn(trail);
    Set<String> inboxes = filters.inboxes(ActivityFilters.known(call, List.of("inbox")));
    call.sendLinesOf(() -> days.of(inboxes).stream());
  }
}
