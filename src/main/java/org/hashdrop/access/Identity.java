package org.hashdrop.access;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.hashdrop.content.Internal;
import org.hashdrop.settings.Inbox;
import org.jspecify.annotations.Nullable;

/**
 * Who is calling.
 *
 * @param id the same for each request with one token, grant or JWT subject; holds no secret
 * @param right the general right, which holds for everything
 * @param inboxes further rights, each for the names of one inbox
 * @param expires the end of an issuer's JWT
 */
@Internal
public record Identity(
    String id,
    Right right,
    @Nullable String subject,
    Map<Inbox, Right> inboxes,
    @Nullable Grant grant,
    @Nullable Instant expires) {
  public static final Identity ANONYMOUS = new Identity("anonymous", Right.NONE);

  public Identity(String id, Right right) {
    this(id, right, null, Map.of(), null, null);
  }

  /** True if the general right is enough. */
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

  /** For a name, or the start of one. */
  boolean mayOn(String name, Right needed) {
    return may(needed) || inboxesWith(needed).stream().anyMatch(inbox -> inbox.owns(name));
  }

  /** An expired grant may only finish what it began in time. */
  public boolean hasExpired(Instant now) {
    return grant != null && !grant.expires().isAfter(now);
  }

  boolean isConfined() {
    return grant != null || !inboxes.isEmpty();
  }
}
