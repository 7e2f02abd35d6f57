package org.hashdrop.http.access;

import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.RateLimiter;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.crypto.factories.DefaultJWSVerifierFactory;
import com.nimbusds.jose.jwk.AsymmetricJWK;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Right;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** Verifies an issuer's JWTs, and reads the rights in them. */
final class IssuerTokens {
  private static final Logger log = LoggerFactory.getLogger(IssuerTokens.class);
  private static final Duration CLOCK_SKEW = Duration.ofSeconds(60);

  /**
   * The prefix that turns a 32-byte Ed25519 key into X.509 encoding. Nimbus would need Tink to
   * verify such keys.
   */
  private static final byte[] ED25519_HEAD = HexFormat.of().parseHex("302a300506032b6570032100");

  private final AuthSettings settings;
  private final Inboxes inboxes;
  private final IssuerKeys keys;
  private final AtomicBoolean warnedOfNoExpiry = new AtomicBoolean();
  private final Map<String, RateLimiter> warnings = new ConcurrentHashMap<>();

  IssuerTokens(AuthSettings settings, Inboxes inboxes, IssuerKeys keys) {
    this.settings = settings;
    this.inboxes = inboxes;
    this.keys = keys;
  }

  Identity verify(SignedJWT jwt) {
    requireSignature(jwt);
    JWTClaimsSet claims;
    try {
      claims = jwt.getJWTClaimsSet();
    } catch (ParseException e) {
      throw refused("its claims are malformed", "");
    }
    requireValid(claims);
    if (claims.getExpirationTime() == null && !warnedOfNoExpiry.getAndSet(true)) {
      log.warn(
          "A JWT for {} has no exp, so it is valid until the issuer withdraws its key.",
          Json.quote(claims.getSubject()));
    }
    Set<String> scopes = scopes(Json.read(jwt.getPayload().toBytes(), JsonNode.class));
    Map<Inbox, Right> ofInboxes = new HashMap<>();
    inboxes.all().forEach(inbox -> ofInboxes.put(inbox, right(scopes, inbox.id() + ":")));
    ofInboxes.values().removeIf(Right.NONE::equals);
    String subject = claims.getSubject();
    return new Identity(
        "jwt:" + requireNonNullElse(subject, Sha256.ofText(jwt.getParsedString()).hex()),
        right(scopes, ""),
        subject,
        ofInboxes,
        null,
        expiry(claims));
  }

  private void requireSignature(SignedJWT jwt) {
    JWSAlgorithm algorithm = jwt.getHeader().getAlgorithm();
    JWKMatcher fitting =
        JWSAlgorithm.Family.SIGNATURE.contains(algorithm)
            ? JWKMatcher.forJWSHeader(jwt.getHeader())
            : null;
    if (fitting == null) {
      throw refused(
          "its algorithm is not a public-key algorithm",
          "It is " + Json.quote(algorithm.getName()) + ".");
    }
    try {
      if (keys.matching(fitting).stream().noneMatch(key -> isSignedWith(jwt, key))) {
        throw refused(
            "no key of the issuer has signed it",
            "It names the key " + Json.quote(jwt.getHeader().getKeyID()) + ".");
      }
    } catch (IssuerKeys.Unavailable e) {
      throw Problem.ISSUER_UNAVAILABLE
          .because("The keys of UPLOAD_AUTH_ISSUER could not be fetched. Try again shortly.", e)
          .diagnosed(String.valueOf(e.getMessage()));
    }
  }

  private static boolean isSignedWith(SignedJWT jwt, JWK key) {
    try {
      if (key instanceof OctetKeyPair edwards) {
        Signature signature = Signature.getInstance("Ed25519");
        byte[] encoded =
            com.google.common.primitives.Bytes.concat(ED25519_HEAD, edwards.getDecodedX());
        signature.initVerify(
            KeyFactory.getInstance("Ed25519").generatePublic(new X509EncodedKeySpec(encoded)));
        signature.update(jwt.getSigningInput());
        return jwt.getHeader().getCriticalParams() == null
            && signature.verify(jwt.getSignature().decode());
      }
      return key instanceof AsymmetricJWK asymmetric
          && jwt.verify(
              new DefaultJWSVerifierFactory()
                  .createJWSVerifier(jwt.getHeader(), asymmetric.toPublicKey()));
    } catch (JOSEException | GeneralSecurityException unfit) {
      return false;
    }
  }

  private static @Nullable Instant expiry(JWTClaimsSet claims) {
    return claims.getExpirationTime() == null ? null : claims.getExpirationTime().toInstant();
  }

  private void requireValid(JWTClaimsSet claims) {
    Instant now = Instant.now();
    if (requireNonNullElse(expiry(claims), now).plus(CLOCK_SKEW).isBefore(now)) {
      throw new InvalidToken("The token has expired; send a new one.");
    }
    if (claims.getNotBeforeTime() != null
        && claims.getNotBeforeTime().toInstant().minus(CLOCK_SKEW).isAfter(now)) {
      throw refused("it is not valid yet", "Check this machine's clock.");
    }
    if (!keys.isCalled(claims.getIssuer())) {
      throw refused(
          "it is from another issuer",
          "Its iss is %s, which is not UPLOAD_AUTH_ISSUER."
              .formatted(Json.quote(claims.getIssuer())));
    }
    if (!settings.audience().isEmpty() && !claims.getAudience().contains(settings.audience())) {
      throw refused(
          "it is for another audience",
          "Its aud is %s, and UPLOAD_AUTH_AUDIENCE is %s."
              .formatted(
                  Json.quote(String.join(" ", claims.getAudience())),
                  Json.quote(settings.audience())));
    }
  }

  private InvalidToken refused(String cause, String forOperator) {
    if (warnings.computeIfAbsent(cause, unused -> RateLimiter.create(1.0 / 10)).tryAcquire()) {
      log.warn("A JWT was refused: {}. {}", cause, forOperator);
    }
    return new InvalidToken("The token is refused: " + cause + ".");
  }

  /**
   * Reads scopes from the claims that OAuth, Entra, Keycloak and Auth0 use. Each claim is a list or
   * a space-separated string.
   */
  private Set<String> scopes(JsonNode claims) {
    return Stream.of(
            claims.path("scope"),
            claims.path("scp"),
            claims.path("roles"),
            claims.at("/realm_access/roles"),
            claims.path("resource_access").path(settings.audience()).path("roles"),
            claims.path("permissions"))
        .flatMap(
            claim ->
                claim.isString()
                    ? Stream.of(claim.asString().split(" ", -1))
                    : claim.valueStream().map(each -> each.asString("")))
        .collect(Collectors.toSet());
  }

  private Right right(Set<String> scopes, String of) {
    return Stream.of(Right.ADMIN, Right.WRITE, Right.READ)
        .filter(each -> scopes.contains(settings.scopePrefix() + of + each.word()))
        .findFirst()
        .orElse(Right.NONE);
  }
}
