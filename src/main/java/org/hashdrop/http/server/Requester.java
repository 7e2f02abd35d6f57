package org.hashdrop.http.server;

import jakarta.servlet.http.HttpServletRequest;
import org.hashdrop.activity.Actor;
import org.hashdrop.activity.Occurrence;
import org.hashdrop.content.Internal;
import org.hashdrop.trail.Action;
import org.jspecify.annotations.Nullable;

/**
 * Who has sent a request and what it is about, for its log line and its activity entry.
 *
 * @param uploads whether an error means that a file has been refused
 */
@Internal
public record Requester(
    Actor actor,
    @Nullable String inbox,
    @Nullable String name,
    @Nullable String key,
    boolean uploads) {
  private static final String ATTRIBUTE = Requester.class.getName();

  /** Anonymous until the request's token has been verified. */
  public static Requester of(HttpServletRequest request) {
    return request.getAttribute(ATTRIBUTE) instanceof Requester known
        ? known
        : new Requester(Actor.ANONYMOUS, null, null, null, false);
  }

  public void attachTo(HttpServletRequest request) {
    request.setAttribute(ATTRIBUTE, this);
  }

  public Occurrence did(Action action) {
    return new Occurrence(action, actor).source("http").inbox(inbox).name(name).key(key);
  }
}
