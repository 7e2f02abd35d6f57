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
import org.hashdrop.access.Grant;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Intent;
import org.hashdrop.access.Right;
import org.hashdrop.access.Tokens;
import org.hashdrop.content.FileNames;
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
  private final GrantKeys grants;
  private final @Nullable IssuerTokens issuer;

  private final Tokens tokens;

  Credentials(
      AuthSettings settings, Inboxes inboxes, GrantKeys grants, @Nullable IssuerTokens issuer) {
    this.grants = grants;
    this.issuer = issuer;
    tokens =
        new Tokens(settings.readTokens(), settings.writeTokens(), settings.adminTokens(), inboxes);
    SetupException.require(
        settings.signingKeys().stream().map(tokens::find).noneMatch(Optional::isPresent),
        "One of UPLOAD_AUTH_SIGNING_KEYS is also a token, whose holder could make any grant; choose another.");
  }

  /** The grant in the URL, else the Bearer token or Basic password, or null. */
  @Nullable String presented(HttpServletRequest request) {
    // The page must load, to say that its grant has expired.
    String grant =
        grants.areSet() && Intents.of(request).action() != Intent.Action.OPEN
            ? grantInUrl(request)
            : null;
    if (grant != null && !isMeantAsGrant(grant)) {
      throw new InvalidToken(
          "The grant in the URL is cut short, or is none. A token goes in the Authorization header.");
    }
    return grant != null ? grant : inHeader(request);
  }

  /** A token in a URL would end up in histories and in proxies' logs. */
  private static boolean isMeantAsGrant(String token) {
    try {
      return JWSAlgorithm.HS256.equals(SignedJWT.parse(token).getHeader().getAlgorithm());
    } catch (ParseException | RuntimeException notAJwt) {
      return false;
    }
  }

  static @Nullable String grantInUrl(HttpServletRequest request) {
    String grant =
        request.getQueryString() == null
            ? null
            : UrlText.query(request.getQueryString()).get("grant");
    return grant == null || grant.isBlank() ? null : grant;
  }

  private static @Nullable String inHeader(HttpServletRequest request) {
    String[] header = requireNonNullElse(request.getHeader("Authorization"), "").split(" +", 2);
    if (header.length == 2 && header[0].equalsIgnoreCase("Bearer")) {
      return header[1];
    }
    if (header.length < 2 || !header[0].equalsIgnoreCase("Basic")) {
      return null;
    }
    try {
      String pair = FileNames.decode(Base64.getDecoder().decode(header[1]));
      String password = pair.substring(pair.indexOf(':') + 1);
      return password.isBlank() ? null : password;
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
  }

  @Override
  public Authentication authenticate(Authentication request) {
    String token = String.valueOf(request.getCredentials());

    return UsernamePasswordAuthenticationToken.authenticated(
        tokens.find(token).orElseGet(() -> fromJwt(token)), null, List.of());
  }

  private Identity fromJwt(String token) {
    SignedJWT jwt;
    try {
      jwt = SignedJWT.parse(token);
    } catch (ParseException | RuntimeException notAJwt) {
      throw new InvalidToken(InvalidToken.UNKNOWN);
    }
    if (grants.areSet() && JWSAlgorithm.HS256.equals(jwt.getHeader().getAlgorithm())) {
      Grant grant = grants.verify(jwt);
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
}
