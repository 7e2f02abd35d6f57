package org.hashdrop.access;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sha256;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.jspecify.annotations.Nullable;

/** The tokens that are configured in the settings. */
@Internal
public final class Tokens {
  /** Keyed by digest, so that the time of a look-up says nothing about a token. */
  private final Map<Sha256, Identity> tokens = new HashMap<>();

  /** A token that is listed for several rights gets the highest of them. */
  public Tokens(List<String> readers, List<String> writers, List<String> admins, Inboxes inboxes) {
    add(null, Right.READ, readers);
    add(null, Right.WRITE, writers);
    add(null, Right.ADMIN, admins);
    for (Inbox inbox : inboxes.all()) {
      add(inbox, Right.READ, inbox.readTokens());
      add(inbox, Right.WRITE, inbox.writeTokens());
      add(inbox, Right.ADMIN, inbox.adminTokens());
    }
  }

  public static List<String> withoutBlanks(List<String> tokens) {
    return tokens.stream().map(String::strip).filter(token -> !token.isEmpty()).toList();
  }

  public Optional<Identity> find(String token) {
    return Optional.ofNullable(tokens.get(Sha256.ofText(token)));
  }

  private void add(@Nullable Inbox inbox, Right right, List<String> given) {
    for (String token : withoutBlanks(given)) {
      Sha256 digest = Sha256.ofText(token);
      String id = "token:" + digest.hex().substring(0, 16);
      Identity caller =
          inbox == null
              ? new Identity(id, right)
              : new Identity(id, Right.NONE, null, Map.of(inbox, right), null, null);
      Identity earlier = tokens.put(digest, caller);
      if (earlier != null && !earlier.inboxes().keySet().equals(caller.inboxes().keySet())) {
        throw new SetupException(
            "One token is given both to %s and to %s; give each its own."
                .formatted(
                    earlier.inboxes().keySet().stream()
                        .map(Inbox::toString)
                        .findAny()
                        .orElse("the whole service"),
                    inbox));
      }
    }
  }
}
