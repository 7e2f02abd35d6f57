package org.hashdrop.http.access;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.hashdrop.settings.Inbox;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;

/**
 * Who sent a request.
 *
 * @param id the same for each request with one token, grant or JWT subject; holds no secret
 * @param right the general right, which holds for everything
 * @param inboxes further rights, each for the names of one inbox
 * @param expires the end of an issuer's JWT
 */
public record Caller(
    String id,
    Right right,
    @Nullable String subject,
    Map<Inbox, Right> inboxes,
    @Nullable Grant grant,
    @Nullable Instant expires) {
  static final Caller ANONYMOUS = new Caller("anonymous", Right.NONE);

  /** Each right includes the ones before it. */
  public enum Right {
    NONE,
    READ,
    WRITE,
    ADMIN;

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public Caller(String id, Right right) {
    this(id, right, null, Map.of(), null, null);
  }

  /** The caller of the request that this thread serves. */
  public static Caller current() {
    return of(SecurityContextHolder.getContext().getAuthentication());
  }

  static Caller of(@Nullable Authentication authentication) {
    return authentication != null && authentication.getPrincipal() instanceof Caller caller
        ? caller
        : ANONYMOUS;
  }

  /** True if the general right is enough. */
  public boolean may(Right needed) {
    return right.compareTo(needed) >= 0;
  }

  /** The inboxes in which the caller has this right, in the order of their names. */
  List<Inbox> inboxesWith(Right needed) {
    return inboxes.entrySet().stream()
        .filter(entry -> entry.getValue().compareTo(needed) >= 0)
        .map(Map.Entry::getKey)
        .sorted(Comparator.comparing(Inbox::prefix))
        .toList();
  }

  /** For a name, or the start of one. */
  boolean mayOn(String name, Right needed) {
    return may(needed) || inboxesWith(needed).stream().anyMatch(inbox -> inbox.owns(name));
  }

  boolean isConfined() {
    return grant != null || !inboxes.isEmpty();
  }
}
