package org.hashdrop.http.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Throwables;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.Resource;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.URI;
import java.text.ParseException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hc.client5.http.classic.methods.HttpGet;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.hashdrop.content.Json;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.hashdrop.net.Diagnosis;
import org.hashdrop.net.FailureKind;
import org.hashdrop.net.Outbound;
import org.hashdrop.settings.SetupCheck;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/**
 * The keys that an OIDC issuer publishes. They are fetched on first use, so the issuer may be down
 * when Hashdrop starts.
 */
@Component
@Order(3)
final class IssuerKeys implements SetupCheck, AutoCloseable {
  private static final Timeout TIMEOUT = Timeout.ofSeconds(5);

  /** However many tokens name an unknown key, the keys are fetched twice in this time at most. */
  private static final Duration FETCH_INTERVAL = Duration.ofSeconds(5);

  private static final int MOST_BYTES = Sizes.MIB;

  /** The issuer's keys could not be fetched. The message is a {@link Diagnosis}. */
  static final class Unavailable extends IOException {
    private static final long serialVersionUID = 1L;

    Unavailable(Diagnosis diagnosis) {
      super(diagnosis.toString());
    }
  }

  private final String issuer;
  private final Outbound outbound;

  @GuardedBy("this")
  private @Nullable CloseableHttpClient http;

  private volatile @Nullable JWKSource<SecurityContext> source;
  private volatile boolean hasKeys;

  IssuerKeys(AuthSettings settings, Outbound outbound) {
    this.issuer = settings.issuer().replaceFirst("/+$", "");
    this.outbound = outbound;
  }

  /** Ignores trailing slashes, which issuers and operators write inconsistently. */
  boolean isCalled(@Nullable String name) {
    return name != null && issuer.equals(name.replaceFirst("/+$", ""));
  }

  @Override
  public void check(Report report) {
    if (!issuer.isEmpty()) {
      report.attempt("issuer " + issuer + ": keys", this::requireKeys);
    }
  }

  private void requireKeys() {
    try {
      SetupException.require(
          !matching(new JWKMatcher.Builder().build()).isEmpty(),
          "The issuer publishes no keys; check UPLOAD_AUTH_ISSUER.");
    } catch (Unavailable e) {
      throw new SetupException("The keys cannot be fetched [" + e.getMessage() + "].", e);
    }
  }

  List<JWK> matching(JWKMatcher wanted) throws Unavailable {
    try {
      JWKSource<SecurityContext> known = source;
      if (known == null) {
        known = discover();
        source = known;
      }
      List<JWK> found = known.get(new JWKSelector(wanted), null);
      hasKeys = true;
      return found;
    } catch (RateLimitReachedException e) {
      if (hasKeys) {
        return List.of();
      }
      throw new Unavailable(
          new Diagnosis(FailureKind.AWAY, "the last attempt to fetch its keys failed"));
    } catch (KeySourceException e) {
      throw Throwables.getRootCause(e) instanceof Unavailable ours
          ? ours
          : misconfigured("its jwks_uri gives no keys: " + Reasons.of(e));
    }
  }

  private JWKSource<SecurityContext> discover() throws Unavailable {
    try {
      JsonNode description = Json.read(fetchDescription().getBytes(UTF_8), JsonNode.class);
      String name = description.path("issuer").asString("");
      if (!isCalled(name)) {
        throw misconfigured(
            "it calls itself " + Json.quote(name) + "; set UPLOAD_AUTH_ISSUER to that");
      }
      return JWKSourceBuilder.create(
              URI.create(description.path("jwks_uri").asString("")).toURL(),
              url -> new Resource(fetchKeys(url.toString()), null))
          .refreshAheadCache(false)
          .rateLimited(FETCH_INTERVAL.toMillis())
          .outageTolerantForever()
          .build();
    } catch (JacksonException | IllegalArgumentException | MalformedURLException e) {
      throw misconfigured(
          "its response is not an OpenID configuration with a jwks_uri; check UPLOAD_AUTH_ISSUER");
    }
  }

  /**
   * Drops the keys that Nimbus cannot parse, because one such key would make it reject the whole
   * set.
   */
  private String fetchKeys(String url) throws Unavailable {
    String published = fetch(url).orElseThrow(() -> misconfigured("its jwks_uri is not found"));
    try {
      JsonNode keys = Json.read(published.getBytes(UTF_8), JsonNode.class).required("keys");
      return Json.write(Map.of("keys", keys.valueStream().filter(IssuerKeys::isReadable).toList()));
    } catch (JacksonException notAKeySet) {
      throw misconfigured("its jwks_uri gives no keys");
    }
  }

  private static boolean isReadable(JsonNode key) {
    try {
      JWK.parse(key.toString());
      return true;
    } catch (ParseException | RuntimeException unknownKind) {
      return false;
    }
  }

  /**
   * Fetches the discovery document, first from its OpenID Connect URL and then from its RFC 8414
   * URL.
   */
  private String fetchDescription() throws Unavailable {
    String origin = issuer.replaceFirst("(?<=[^:/])/.*", "");
    String path = issuer.substring(origin.length());
    for (String url :
        new LinkedHashSet<>(
            List.of(
                issuer + "/.well-known/openid-configuration",
                origin + "/.well-known/openid-configuration" + path,
                origin + "/.well-known/oauth-authorization-server" + path))) {
      Optional<String> found = fetch(url);
      if (found.isPresent()) {
        return found.get();
      }
    }
    throw misconfigured("it has no /.well-known/openid-configuration; check UPLOAD_AUTH_ISSUER");
  }

  /** Empty if the server has no such page. */
  private Optional<String> fetch(String url) throws Unavailable {
    try {
      return client()
          .execute(
              new HttpGet(url),
              answer -> {
                FailureKind kind = FailureKind.ofStatus(answer.getCode());
                if (answer.getCode() != 200 && (kind.isRetried() || answer.getCode() == 403)) {
                  throw new Unavailable(new Diagnosis(kind, "it answered " + answer.getCode()));
                }
                return answer.getCode() == 200
                    ? Optional.of(EntityUtils.toString(answer.getEntity(), UTF_8, MOST_BYTES))
                    : Optional.empty();
              });
    } catch (IOException e) {
      throw e instanceof Unavailable ours ? ours : new Unavailable(Diagnosis.of(e));
    }
  }

  private static Unavailable misconfigured(String cause) {
    return new Unavailable(new Diagnosis(FailureKind.MISCONFIGURED, cause));
  }

  private synchronized CloseableHttpClient client() {
    if (http == null) {
      ConnectionConfig patience =
          ConnectionConfig.custom()
              .setConnectTimeout(TIMEOUT)
              .setSocketTimeout(TIMEOUT)
              .setValidateAfterInactivity(TimeValue.ZERO_MILLISECONDS)
              .build();
      http =
          outbound
              .followingRedirects()
              .setConnectionManager(outbound.pool().setDefaultConnectionConfig(patience).build())
              .build();
    }
    return http;
  }

  @Override
  public synchronized void close() {
    if (http != null) {
      http.close(CloseMode.IMMEDIATE);
    }
  }
}
