package org.hashdrop.http;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.hashdrop.activity.Replay;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.events.EventDispatcher;
import org.hashdrop.events.WaitingEvents;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Requester;
import org.hashdrop.settings.ReceiverSettings;
import org.hashdrop.store.Workspace;
import org.hashdrop.trail.Query;
import org.hashdrop.trail.Trail;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.node.ObjectNode;

/** Lists and discards undelivered events, and replays earlier events. */
@HttpComponent
final class EventRequests {
  private static final Logger log = LoggerFactory.getLogger(EventRequests.class);
  private static final int MOST_BYTES = 8 * Sizes.KIB;

  private final WaitingEvents waiting;
  private final EventDispatcher events;
  private final Replay replay;
  private final Trail trail;
  private final ActivityFilters filters;

  EventRequests(
      WaitingEvents waiting,
      EventDispatcher events,
      Replay replay,
      Trail trail,
      ActivityFilters filters) {
    this.waiting = waiting;
    this.events = events;
    this.replay = replay;
    this.trail = trail;
    this.filters = filters;
  }

  void list(Call call) throws IOException {
    Map<String, String> given = ActivityFilters.known(call, List.of("receiver", "limit"));
    long limit = ActivityFilters.limit(given);
    String receiver = receiver(given, waiting::knows);
    String id = call.rest().isEmpty() ? null : id(call);
    call.sendLinesOf(() -> waiting.list(receiver, id).limit(limit));
  }

  void giveUp(Call call) {
    String receiver =
        receiver(
            ActivityFilters.known(ActivityFilters.noneEmpty(call.queries()), List.of("receiver")),
            waiting::knows);
    if (!waiting.giveUp(id(call), receiver, Requester.of(call.request()).actor().name())) {
      throw notWaiting();
    }
    call.status(204);
  }

  private static String id(Call call) {
    if (!Workspace.isId(call.rest())) {
      throw notWaiting();
    }
    return call.rest();
  }

  private static ProblemException notWaiting() {
    return Problem.NOT_FOUND.because(
        "No event with that id is waiting. GET /activity/waiting lists them.");
  }

  private @Nullable String receiver(Map<String, String> given, Predicate<String> exists) {
    String typed = given.get("receiver");
    String id = typed == null ? null : ReceiverSettings.normalize(typed);
    ActivityFilters.require(
        id == null || exists.test(id),
        "receiver is %s, and there is no such receiver; %s."
            .formatted(
                Json.quote(typed),
                events.receivers().isEmpty()
                    ? "none is set"
                    : "use " + String.join(", ", events.receivers())));
    return id;
  }

  void replay(Call call) throws IOException {
    ActivityRequests.requireOn(trail);
    // Filters in the URL would otherwise be ignored, and every event would be replayed.
    ActivityFilters.require(
        call.queries().keySet().stream().allMatch(String::isEmpty),
        "The filters of a replay go in its JSON body, not in the URL.");
    Map<String, String> given =
        ActivityFilters.known(
            ActivityFilters.noneEmpty(readFilters(call)), ActivityFilters.namesWith("receiver"));
    Query query = filters.read(given, true);
    String receiver = receiver(given, events.receivers()::contains);
    long limit = ActivityFilters.limit(given);
    // Set the type first, because keep-alive lines may be sent before the result.
    call.set("Content-Type", "application/json");
    long count = replay.run(query, receiver, limit, call.keepAlive());
    log.info(
        "replayed events={} by={} filters={}",
        count,
        Json.quote(Requester.of(call.request()).actor().name()),
        Json.quote(new TreeMap<>(given).toString()));
    call.sendJson(Map.of("events", count));
  }

  private static Map<String, String> readFilters(Call call) throws IOException {
    ObjectNode json = call.readJson(MOST_BYTES, "filters", "{\"since\":\"2026-03-02\"}");
    Map<String, String> given = new HashMap<>();
    json.forEachEntry(
        (name, value) -> {
          ActivityFilters.require(
              value.isValueNode(), Json.quote(name) + " must be text or a number.");
          given.put(name, value.isNull() ? "" : value.asString());
        });
    return given;
  }
}
