package org.hashdrop.http.access;

import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2Error;

/** Thrown for a token or grant that is not valid. The message is sent to the client. */
final class InvalidToken extends OAuth2AuthenticationException {
  private static final long serialVersionUID = 1L;

  static final String UNKNOWN = "The token is unknown or has expired; send a valid one.";

  static final String CLOSED = "The grant has been closed; ask for a new one.";

  InvalidToken(String detail) {
    super(new OAuth2Error("invalid_token"), detail);
  }
}
