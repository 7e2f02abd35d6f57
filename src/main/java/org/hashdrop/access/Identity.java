package org.hashdrop.access;

import com.google.common.base.Ascii;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.hashdrop.activity.Actor;
import org.hashdrop.content.Internal;
import org.hashdrop.settings.Inbox;
import org.jspecify.annotations.Nullable;

/**
 * Who is calling.
 *
 * @param id the same for each request with one token, grant or JWT subject; holds no secret
 * @param right the service-wide right, which is not limited to one inbox
 * @param inboxes further rights, each for the names of one inbox
 * @param expires when the caller's JWT expires, if it is from the OIDC issuer
 */
@Internal
public record Identity(
    String id,
    Right right,
    @Nullable String subject,
    Map<Inbox, Right> inboxes,
    @Nullable Grant grant,
    @Nullable Instant expires) {
  /**
   * How many hex digits of a token's SHA-256 identify the token in the log and the activity trail.
   */
  public static final int FINGERPRINT = 8;

  public static final Identity ANONYMOUS = new Identity("anonymous", Right.NONE);

  public Identity(String id, Right right) {
    this(id, right, null, Map.of(), null, null);
  }

  /** True if the caller's service-wide right includes {@code needed}. */
  public boolean may(Right needed) {
    return right.compareTo(needed) >= 0;
  }

  /** The inboxes in which the caller has this right, in the order of their names. */
  public List<Inbox> inboxesWith(Right needed) {
    return inboxes.entrySet().stream()
        .filter(entry -> entry.getValue().compareTo(needed) >= 0)
        .map(Map.Entry::getKey)
        .sorted(Comparator.comparing(Inbox::prefix))
        .toList();
  }

  /** True if the caller has this right for a name or a name prefix. */
  boolean mayOn(String name, Right needed) {
    return may(needed) || inboxesWith(needed).stream().anyMatch(inbox -> inbox.owns(name));
  }

  /** True for an expired grant, which may only finish the uploads that it started before expiry. */
  public boolean hasExpired(Instant now) {
    return grant != null && !grant.expires().isAfter(now);
  }

  Actor actor() {
    if (id.equals(ANONYMOUS.id)) {
      return Actor.ANONYMOUS;
    }
    String kind = id.substring(0, id.indexOf(':'));
    Actor.Kind known = Actor.Kind.valueOf(kind.toUpperCase(Locale.ROOT));
    if (subject != null && !subject.isEmpty()) {
      return new Actor(known, subject);
    }
    String rights =
        known != Actor.Kind.TOKEN && known != Actor.Kind.KEY
            ? ""
            : inboxes.entrySet().stream()
                .map(own -> own.getKey().id() + ":" + own.getValue().word() + ":")
                .findAny()
                .orElse(right.word() + ":");
    // If there is no subject, the rest of the id is the SHA-256 of the token or key.
    return new Actor(
        known,
        kind + ":" + rights + Ascii.truncate(id.substring(kind.length() + 1), FINGERPRINT, ""));
  }

  boolean isConfined() {
    return grant != null || !inboxes.isEmpty();
  }
}
