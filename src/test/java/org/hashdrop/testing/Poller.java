package org.hashdrop.testing;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** Follows the stored entries of the trail as a consumer would, on whichever node it is given. */
public final class Poller {
  private static final int PAGE = 100;

  private final List<JsonNode> seen = new ArrayList<>();
  private final String filters;
  private String cursor = "";

  public Poller(String filters) {
    this.filters = filters;
  }

  /** Reads until nothing more comes. A failed request is left to the next poll. */
  public synchronized List<JsonNode> poll(Http node) {
    try {
      List<JsonNode> page;
      do {
        Answer answer =
            node.get(
                "/activity?action=stored&order=oldest&limit="
                    + PAGE
                    + "&after="
                    + cursor
                    + filters);
        page = answer.status() >= 500 ? List.of() : answer.is(200).lines();
        seen.addAll(page);
        page.forEach(entry -> cursor = entry.get("cursor").asString());
      } while (page.size() == PAGE);
    } catch (UncheckedIOException cut) {
      // The cursor has not moved.
    }
    return List.copyOf(seen);
  }

  public List<String> pollKeys(Http node) {
    return poll(node).stream().map(entry -> entry.get("key").asString()).toList();
  }
}
