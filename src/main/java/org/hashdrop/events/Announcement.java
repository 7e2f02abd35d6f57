package org.hashdrop.events;

import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A CloudEvent of any of Hashdrop's types. Its {@code toString} is the JSON that receivers get. */
@Internal
public sealed interface Announcement permits Event, Notice {
  String id();

  String type();

  String subject();

  @Nullable Boolean replayed();

  /** The inbox that it is about. */
  @Nullable String inbox();

  /** The name that it is about. */
  @Nullable String name();

  /** Returns a copy of the event that is flagged as a replay. */
  Announcement asReplay();

  /** Parses an event. Empty if the JSON is not a Hashdrop event. */
  static Optional<Announcement> read(JsonNode json) {
    String type = json.path("type").asString("");
    return Stream.of(EventType.values())
        .filter(known -> known.text().equals(type))
        .findAny()
        .map(
            known ->
                known == EventType.STORED
                    ? Json.read(Json.bytes(json), Event.class)
                    : Json.read(Json.bytes(json), Notice.class));
  }
}
