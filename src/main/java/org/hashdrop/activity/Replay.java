package org.hashdrop.activity;

import com.google.common.cache.CacheBuilder;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.events.Announcement;
import org.hashdrop.events.EventDispatcher;
import org.hashdrop.store.Pages;
import org.hashdrop.store.StoreThreads;
import org.hashdrop.trail.Found;
import org.hashdrop.trail.Query;
import org.hashdrop.trail.Trail;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Queues the events saved in the activity trail again. It changes no file or version. */
@Internal
@Component
public final class Replay {
  private static final int AT_ONCE = 64;

  /**
   * How many event ids are remembered to skip duplicates. A repeated commit leaves two entries with
   * the same event, close together.
   */
  private static final int REMEMBERED = 10_000;

  private final Trail trail;
  private final EventDispatcher events;
  private final StoreThreads threads;

  Replay(Trail trail, EventDispatcher events, StoreThreads threads) {
    this.trail = trail;
    this.events = events;
    this.threads = threads;
  }

  /** Returns how many events were queued, for {@code receiver} or else for all who want them. */
  public long run(Query query, @Nullable String receiver, long limit, Runnable progress) {
    Map<String, Boolean> seen =
        CacheBuilder.newBuilder().maximumSize(REMEMBERED).<String, Boolean>build().asMap();
    Stream<Announcement> wanted =
        trail
            .search(query.ofEvents(), progress)
            .map(Found::announcement)
            .filter(Objects::nonNull)
            .map(json -> Announcement.read(Json.read(Json.bytes(json), JsonNode.class)))
            .filter(Optional::isPresent)
            .map(event -> event.orElseThrow().asReplay())
            .filter(event -> events.isWanted(event, receiver) && seen.put(event.id(), true) == null)
            .limit(limit);
    return Pages.inBatches(
        wanted, AT_ONCE, some -> threads.forEach(some, event -> events.publish(event, receiver)));
  }
}
