package org.hashdrop.gate;

import com.google.common.base.Suppliers;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Supplier;
import org.hashdrop.testing.Grants;

/** Who sends a file to an inbox. */
enum Sender {
  INBOX_TOKEN,
  JWT,
  GRANT,
  RENEWED_GRANT,
  EXPIRED_GRANT,
  GENERAL_NAMING_THE_INBOX,

  /** The one who is exempt from an inbox's rules. */
  GENERAL,

  /** A folder or a route, which has no credentials. */
  OPERATOR;

  static final Set<Sender> CALLERS = Set.copyOf(EnumSet.range(INBOX_TOKEN, GENERAL));

  /** Gives the token for each request of one upload. */
  Supplier<String> tokens(Site site, String inbox) throws Exception {
    Supplier<String> grant = () -> Grants.of("upload", "prefix", inbox + "/", "sub", "anna");
    return switch (this) {
      case INBOX_TOKEN -> Suppliers.ofInstance(inbox);
      case JWT ->
          Suppliers.ofInstance(
              site.issuer.sign(site.issuer.claims("app", "hashdrop:" + inbox + ":write")));
      case GRANT -> Suppliers.ofInstance(Grants.of("upload", "prefix", inbox + "/"));
      case RENEWED_GRANT -> grant;
      case EXPIRED_GRANT ->
          Suppliers.ofInstance(
              Grants.signed(
                  Grants.KEY, Instant.now().minusSeconds(1), "upload", "prefix", inbox + "/"));
      case GENERAL_NAMING_THE_INBOX, GENERAL, OPERATOR -> Suppliers.ofInstance("general");
    };
  }
}
