package org.hashdrop.activity;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.util.Locale;
import org.apache.camel.Exchange;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Who did something, described without any secret.
 *
 * @param name a subject, or a token's inbox, right and fingerprint; null if there is none
 */
@Internal
public record Actor(Kind kind, @Nullable String name) {
  /** The exchange property that holds the caller of a user's own HTTP route. */
  public static final String PROPERTY = "CamelHashdropActor";

  /** Hashdrop itself: a folder, a route or a timer. */
  public static final Actor SERVICE = new Actor(Kind.SERVICE, null);

  /** A caller with no valid token. */
  public static final Actor ANONYMOUS = new Actor(Kind.ANONYMOUS, null);

  /** A caller on this machine, where no access control is set. */
  public static final Actor LOCAL = new Actor(Kind.LOCAL, "local");

  /** How the caller was identified. */
  public enum Kind {
    SERVICE,
    ANONYMOUS,
    LOCAL,
    TOKEN,
    JWT,
    GRANT,
    /** An SSH key. */
    KEY
  }

  public static Actor of(Exchange exchange) {
    return exchange.getProperty(PROPERTY) instanceof Actor caller ? caller : SERVICE;
  }

  @JsonIgnore
  public boolean isAnonymous() {
    return kind == Kind.ANONYMOUS;
  }

  /**
   * The metric label. The number of subjects and grants is unbounded, so only their kind is used.
   */
  String label() {
    return kind == Kind.TOKEN && name != null ? name : kind.name().toLowerCase(Locale.ROOT);
  }
}
