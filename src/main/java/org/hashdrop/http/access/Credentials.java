package org.hashdrop.http.access;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jwt.SignedJWT;
import jakarta.servlet.http.HttpServletRequest;
import java.text.ParseException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hashdrop.access.ClosedGrants;
import org.hashdrop.access.Grant;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Intent;
import org.hashdrop.access.Right;
import org.hashdrop.access.Tokens;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sha256;
import org.hashdrop.http.server.UrlText;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.settings.Inboxes;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;

/** Turns a configured token, a grant or an issuer's JWT into an {@link Identity}. */
final class Credentials implements AuthenticationManager {
  /** Replaces Authorization when a proxy needs that header for its own login. */
  private static final String OWN_HEADER = "Hashdrop-Authorization";

  private static final String OTHER_LOGIN = Credentials.class.getName() + ".otherLogin";

  private final GrantKeys grants;
  private final @Nullable IssuerTokens issuer;

  private final Tokens tokens;
  private final Inboxes inboxes;
  private final ClosedGrants closed;

  Credentials(
      AuthSettings settings,
      Inboxes inboxes,
      Tokens tokens,
      GrantKeys grants,
      ClosedGrants closed,
      @Nullable IssuerTokens issuer) {
    this.closed = closed;
    this.grants = grants;
    this.issuer = issuer;
    this.inboxes = inboxes;
    this.tokens = tokens;
    SetupException.require(
        settings.signingKeys().stream().map(tokens::find).noneMatch(Optional::isPresent),
        "One of UPLOAD_AUTH_SIGNING_KEYS is also a token, whose holder could create any grant; choose another signing key.");
  }

  /** The grant in the URL, else the Bearer token or Basic password, or null. */
  @Nullable String presented(HttpServletRequest request) {
    if (Intents.of(request).action() == Intent.Action.OPEN) {
      // Invalid credentials must not block a public route. Valid ones reveal the health details.
      String token = inHeader(request);
      return token != null && isValid(token) ? token : null;
    }
    String grant = grants.areSet() ? grantInUrl(request) : null;
    if (grant != null && !isMeantAsGrant(grant)) {
      throw new InvalidToken(
          "The grant in the URL is truncated, or is not a grant. A token goes in the Authorization header.");
    }
    return grant != null ? grant : inHeader(request);
  }

  /**
   * Only a grant is accepted in a URL. A token there would end up in browser histories and proxy
   * logs.
   */
  private static boolean isMeantAsGrant(String token) {
    return parse(token)
        .filter(jwt -> JWSAlgorithm.HS256.equals(jwt.getHeader().getAlgorithm()))
        .isPresent();
  }

  static Optional<SignedJWT> parse(String token) {
    try {
      return Optional.of(SignedJWT.parse(token));
    } catch (ParseException | RuntimeException notAJwt) {
      return Optional.empty();
    }
  }

  static @Nullable String grantInUrl(HttpServletRequest request) {
    String grant =
        request.getQueryString() == null
            ? null
            : UrlText.query(request.getQueryString()).get("grant");
    return grant == null || grant.isBlank() ? null : grant;
  }

  private @Nullable String inHeader(HttpServletRequest request) {
    String value = request.getHeader(OWN_HEADER);
    String[] header =
        requireNonNullElse(value != null ? value : request.getHeader("Authorization"), "")
            .split(" +", 2);
    if (header.length == 2 && header[0].equalsIgnoreCase("Bearer")) {
      return header[1];
    }
    if (header.length < 2 || !header[0].equalsIgnoreCase("Basic")) {
      return null;
    }
    String pair;
    try {
      pair = FileNames.decode(Base64.getDecoder().decode(header[1]));
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
    int colon = pair.indexOf(':');
    String password = pair.substring(colon + 1);
    if (colon > 0
        && tokens.find(password).isEmpty()
        && parse(password).isEmpty()
        && !mayBeMeantForInbox(request)) {
      request.setAttribute(OTHER_LOGIN, true);
      return null;
    }
    return password.isBlank() ? null : password;
  }

  /**
   * True if an unknown password must be refused. If anyone may upload, ignoring a partner's wrong
   * token would store the partner's file outside its inbox.
   */
  private boolean mayBeMeantForInbox(HttpServletRequest request) {
    return Intents.of(request).beginsUpload()
        && !OriginFilter.isFromScript(request)
        && inboxes.all().stream().anyMatch(inbox -> !inbox.adminTokens().isEmpty());
  }

  /** True if the request has a user and a password that is not a token, such as a proxy's login. */
  static boolean hasOtherLogin(HttpServletRequest request) {
    return request.getAttribute(OTHER_LOGIN) != null;
  }

  private boolean isValid(String token) {
    try {
      identify(token);
      return true;
    } catch (InvalidToken | ProblemException e) {
      return false;
    }
  }

  @Override
  public Authentication authenticate(Authentication request) {
    return UsernamePasswordAuthenticationToken.authenticated(
        identify(String.valueOf(request.getCredentials())), null, List.of());
  }

  private Identity identify(String token) {
    return tokens.find(token).orElseGet(() -> fromJwt(token));
  }

  private Identity fromJwt(String token) {
    SignedJWT jwt = parse(token).orElseThrow(() -> new InvalidToken(InvalidToken.UNKNOWN));
    if (grants.areSet() && JWSAlgorithm.HS256.equals(jwt.getHeader().getAlgorithm())) {
      Grant grant = grants.verify(jwt);
      requireItsInbox(grant);
      if (closed.contains(GrantKeys.idOf(jwt))) {
        throw new InvalidToken(InvalidToken.CLOSED);
      }
      return new Identity(
          UploadTerms.GRANT + Sha256.ofText(token).hex().substring(0, 32),
          Right.NONE,
          grant.subject(),
          Map.of(),
          grant,
          null);
    }
    if (issuer == null) {
      throw new InvalidToken(InvalidToken.UNKNOWN);
    }
    return issuer.verify(jwt);
  }

  /**
   * Refuses a grant whose inbox has been removed, or no longer has the prefix that the grant
   * covers.
   */
  private void requireItsInbox(Grant grant) {
    String place = grant.place();
    if (grant.grantedIn() != null
        && inboxes
            .find(grant.grantedIn())
            .filter(inbox -> place == null || inbox.owns(place))
            .isEmpty()) {
      throw new InvalidToken(
          InvalidToken.CLOSED
              + " The inbox that created it has been removed, or has another prefix now.");
    }
  }
}
