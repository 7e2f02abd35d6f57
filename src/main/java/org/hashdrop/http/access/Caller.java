package org.hashdrop.http.access;

import com.google.common.collect.Maps;
import java.time.Instant;
import java.util.Map;
import org.hashdrop.access.Identity;
import org.hashdrop.settings.Inbox;
import org.jspecify.annotations.Nullable;

/**
 * Who sent a request, for your own routes.
 *
 * @param id the same for each request with one token, grant or JWT subject; holds no secret
 * @param right the service-wide right, which is not limited to one inbox
 * @param inboxes further rights, each for the names of one inbox
 * @param expires when the caller's JWT expires, if it is from the OIDC issuer
 */
public record Caller(
    String id,
    Right right,
    @Nullable String subject,
    Map<Inbox, Right> inboxes,
    @Nullable Grant grant,
    @Nullable Instant expires) {
  /** Each right includes the ones before it. */
  public enum Right {
    NONE,
    READ,
    WRITE,
    ADMIN
  }

  public Caller(String id, Right right) {
    this(id, right, null, Map.of(), null, null);
  }

  /** The caller of the request that this thread serves. */
  public static Caller current() {
    Identity caller = Callers.current();
    return new Caller(
        caller.id(),
        Right.valueOf(caller.right().name()),
        caller.subject(),
        Map.copyOf(Maps.transformValues(caller.inboxes(), right -> Right.valueOf(right.name()))),
        caller.grant() == null ? null : new Grant(caller.grant()),
        caller.expires());
  }

  /** True if the caller's service-wide right includes {@code needed}. */
  public boolean may(Right needed) {
    return right.compareTo(needed) >= 0;
  }
}
