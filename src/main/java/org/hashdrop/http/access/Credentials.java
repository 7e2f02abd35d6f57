package org.hashdrop.http.access;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.http.access.Caller.Right;
import org.jspecify.annotations.Nullable;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.core.DelegatingOAuth2TokenValidator;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtAudienceValidator;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtIssuerValidator;
import org.springframework.security.oauth2.jwt.JwtTimestampValidator;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.jwt.SupplierJwtDecoder;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;
import org.springframework.security.oauth2.server.resource.authentication.JwtGrantedAuthoritiesConverter;
import org.springframework.web.client.RestTemplate;

/** Turns a configured token or an issuer's JWT into a {@link Caller}. */
final class Credentials implements AuthenticationManager {
  private static final Duration ISSUER_TIMEOUT = Duration.ofSeconds(5);

  private final AuthSettings settings;
  private final JwtDecoder jwts;

  /** Keyed by digest, so that the time of a look-up says nothing about a token. */
  private final Map<Sha256, Right> tokens = new HashMap<>();

  Credentials(AuthSettings settings) {
    this.settings = settings;
    // The issuer is first asked when a JWT arrives, so that it may be down at our start.
    this.jwts = new SupplierJwtDecoder(() -> discover(settings));
    settings.readTokens().forEach(token -> tokens.put(Sha256.ofText(token), Right.READ));
    settings.writeTokens().forEach(token -> tokens.put(Sha256.ofText(token), Right.WRITE));
    settings.adminTokens().forEach(token -> tokens.put(Sha256.ofText(token), Right.ADMIN));
  }

  private static JwtDecoder discover(AuthSettings settings) {
    SimpleClientHttpRequestFactory http = new SimpleClientHttpRequestFactory();
    http.setConnectTimeout(ISSUER_TIMEOUT);
    http.setReadTimeout(ISSUER_TIMEOUT);
    NimbusJwtDecoder decoder =
        NimbusJwtDecoder.withIssuerLocation(settings.issuer())
            .restOperations(new RestTemplate(http))
            .build();
    // Spring's default checks would refuse the "at+jwt" type that RFC 9068 gives access tokens.
    List<OAuth2TokenValidator<Jwt>> checks =
        new ArrayList<>(
            List.of(new JwtTimestampValidator(), new JwtIssuerValidator(settings.issuer())));
    if (!settings.audience().isEmpty()) {
      checks.add(new JwtAudienceValidator(settings.audience()));
    }
    decoder.setJwtValidator(new DelegatingOAuth2TokenValidator<>(checks));
    return decoder;
  }

  /** The Bearer token or Basic password of a request, or null. */
  static @Nullable String presented(HttpServletRequest request) {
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
    Sha256 digest = Sha256.ofText(token);
    Right right = tokens.get(digest);
    Caller caller =
        right == null
            ? fromJwt(token)
            : new Caller("token:" + digest.hex().substring(0, 16), right);
    return UsernamePasswordAuthenticationToken.authenticated(caller, null, List.of());
  }

  private Caller fromJwt(String token) {
    if (settings.issuer().isEmpty() || token.chars().filter(c -> c == '.').count() != 2) {
      throw new InvalidBearerTokenException("unknown token");
    }
    Jwt jwt;
    try {
      jwt = jwts.decode(token);
    } catch (BadJwtException e) {
      throw new InvalidBearerTokenException("invalid JWT", e);
    } catch (RuntimeException e) {
      throw Problem.ISSUER_UNAVAILABLE.because(
          "The keys of UPLOAD_AUTH_ISSUER could not be fetched. Try again shortly.", e);
    }
    List<String> scopes =
        new JwtGrantedAuthoritiesConverter().convert(jwt).stream().map(Object::toString).toList();
    Right right =
        Stream.of(Right.ADMIN, Right.WRITE, Right.READ)
            .filter(
                each ->
                    scopes.contains(
                        "SCOPE_" + settings.scopePrefix() + each.name().toLowerCase(Locale.ROOT)))
            .findFirst()
            .orElse(Right.NONE);
    return new Caller(
        "jwt:" + requireNonNullElse(jwt.getSubject(), Sha256.ofText(token).hex()), right);
  }
}
