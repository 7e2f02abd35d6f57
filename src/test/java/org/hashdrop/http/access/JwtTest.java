package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hashdrop.content.Json;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JwtTest {
  private final AtomicBoolean issuerUp = new AtomicBoolean();
  private HttpServer server;
  private RSAKey key;
  private String issuer;

  @BeforeEach
  void startIssuer() throws Exception {
    key = new RSAKeyGenerator(2048).keyID("one").generate();
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    issuer = "http://127.0.0.1:" + server.getAddress().getPort();
    serve(
        "/.well-known/openid-configuration",
        Json.write(Map.of("issuer", issuer, "jwks_uri", issuer + "/keys")));
    serve("/keys", new JWKSet(key.toPublicJWK()).toString());
    server.start();
  }

  private void serve(String path, String json) {
    server.createContext(
        path,
        exchange -> {
          exchange.getResponseHeaders().add("Content-Type", "application/json");
          exchange.sendResponseHeaders(issuerUp.get() ? 200 : 500, 0);
          exchange.getResponseBody().write(Bytes.utf8(json));
          exchange.close();
        });
  }

  @AfterEach
  void stopIssuer() {
    server.stop(0);
  }

  private JWTClaimsSet.Builder claims(String scope) {
    return new JWTClaimsSet.Builder()
        .issuer(issuer)
        .subject("app")
        .audience("files")
        .claim("scope", scope)
        .expirationTime(Date.from(Instant.now().plusSeconds(600)));
  }

  private static String sign(JWTClaimsSet.Builder claims, RSAKey with) throws JOSEException {
    SignedJWT jwt =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.RS256)
                .keyID("one")
                .type(new JOSEObjectType("at+jwt"))
                .build(),
            claims.build());
    jwt.sign(new RSASSASigner(with));
    return jwt.serialize();
  }

  @Test
  void scopesGiveTheThreeRights() throws Exception {
    byte[] content = Bytes.fresh(10);
    try (StrictS3 store = StrictS3.start();
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.auth.issuer", issuer)
                    .with("upload.auth.audience", "files"))) {
      Http http = service.http();
      String write = sign(claims("openid hashdrop:write"), key);
      http.as(write).put("/uploads", content).problem(503, "issuer-unavailable");
      issuerUp.set(true);

      String url = http.as(write).put("/uploads", content).is(200).get("url");

      http.get(url).problem(401, "unauthenticated");
      http.as(sign(claims("openid"), key)).get(url).problem(403, "forbidden");
      assertThat(http.as(sign(claims("hashdrop:read"), key)).get(url).body()).isEqualTo(content);
      http.as(sign(claims("hashdrop:read"), key))
          .put("/uploads", content)
          .problem(403, "forbidden");
      http.as(write).delete(url).problem(403, "forbidden");
      List<String> invalid =
          List.of(
              sign(
                  claims("hashdrop:admin")
                      .expirationTime(Date.from(Instant.now().minusSeconds(600))),
                  key),
              sign(claims("hashdrop:admin").audience("another"), key),
              sign(claims("hashdrop:admin").issuer(issuer + "/another"), key),
              sign(claims("hashdrop:admin"), new RSAKeyGenerator(2048).generate()),
              new PlainJWT(claims("hashdrop:admin").build()).serialize(),
              "a.b.c");
      invalid.forEach(token -> http.as(token).delete(url).problem(401, "unauthenticated"));
      http.as(sign(claims("hashdrop:admin"), key)).delete(url).is(204);
      assertThat(store.keys()).isEmpty();
    }
  }
}
