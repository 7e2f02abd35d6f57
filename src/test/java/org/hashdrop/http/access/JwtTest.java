package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Issuer;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class JwtTest {
  private static final byte[] CONTENT = Bytes.fresh(10);
  private static final StrictS3 store = StrictS3.start();
  private static Issuer issuer;
  private static TestService service;
  private static Http http;

  @BeforeAll
  static void start() throws Exception {
    issuer = new Issuer();
    // Typed without its last slash.
    service =
        TestService.start(
            Settings.on(store)
                .with("upload.auth.issuer", issuer.url().replaceFirst("/$", ""))
                .with("upload.auth.audience", "files"));
    http = service.http();
  }

  @AfterAll
  static void stop() {
    service.close();
    issuer.close();
    store.close();
  }

  private static Http with(String scope) throws Exception {
    return http.as(issuer.sign(issuer.claims("app", scope)));
  }

  @Test
  void scopesGiveTheThreeRights() throws Exception {
    String url = with("openid hashdrop:write").put("/uploads", CONTENT).is(200).get("url");
    http.get(url).problem(401, "unauthenticated");
    with("openid").get(url).problem(403, "forbidden");
    assertThat(with("hashdrop:read").get(url).body()).isEqualTo(CONTENT);
    with("hashdrop:read").put("/uploads", CONTENT).problem(403, "forbidden");
    with("hashdrop:write").delete(url).problem(403, "forbidden");
    with("hashdrop:admin").delete(url).is(204);
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void rightsAreFoundWhereEntraKeycloakAndAuth0PutThem() throws Exception {
    List<String> read = List.of("other", "hashdrop:read");
    Map<String, Object> places =
        Map.of(
            "scp",
            read,
            "roles",
            read,
            "permissions",
            read,
            "realm_access",
            Map.of("roles", read),
            "resource_access",
            Map.of("files", Map.of("roles", read)));
    for (var place : places.entrySet()) {
      http.as(issuer.sign(issuer.claims("app", "openid").claim(place.getKey(), place.getValue())))
          .get("/files")
          .is(200);
    }
    Object ofAnotherClient = Map.of("billing", Map.of("roles", read));
    http.as(issuer.sign(issuer.claims("app", "openid").claim("resource_access", ofAnotherClient)))
        .get("/files")
        .is(403);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RS256", "RS512", "PS256", "ES256", "EdDSA"})
  void theUsualAlgorithmsAreVerified(String algorithm) throws Exception {
    String[] reader =
        issuer
            .sign(issuer.claims("app", "hashdrop:read"), JWSAlgorithm.parse(algorithm))
            .split("\\.", -1);
    String[] admin =
        issuer
            .sign(issuer.claims("app", "hashdrop:admin"), JWSAlgorithm.parse(algorithm))
            .split("\\.", -1);
    http.as(String.join(".", reader)).get("/files").is(200);
    http.as(String.join(".", reader[0], admin[1], reader[2])).get("/files").is(401);
  }

  @Test
  void aRefusedTokenHasItsCauseInTheLog(CapturedOutput log) throws Exception {
    try (Issuer stranger = new Issuer()) {
      List<String> invalid =
          List.of(
              issuer.sign(
                  issuer
                      .claims("app", "hashdrop:admin")
                      .expirationTime(Date.from(Instant.now().minusSeconds(600)))),
              issuer.sign(issuer.claims("app", "hashdrop:admin").audience("another")),
              issuer.sign(issuer.claims("app", "hashdrop:admin").issuer(issuer.url() + "another")),
              stranger.sign(issuer.claims("app", "hashdrop:admin")),
              Grants.of("upload", "scope", "hashdrop:admin"),
              new PlainJWT(issuer.claims("app", "hashdrop:admin").build()).serialize(),
              "a.b.c");
      invalid.forEach(token -> http.as(token).get("/files").problem(401, "unauthenticated"));
      assertThat(log.getAll())
          .contains(
              "Its aud is \"another\", and UPLOAD_AUTH_AUDIENCE is \"files\"",
              "from another issuer",
              "\"HS256\"")
          .doesNotContain(invalid);
    }
  }

  @Test
  void anIssuerThatIsAwayIsAnOutageThatEnds(CapturedOutput log) throws Exception {
    try (Issuer flaky = new Issuer();
        TestService other =
            TestService.start(Settings.on(store).with("upload.auth.issuer", flaky.url()))) {
      Http reader = other.http().as(flaky.sign(flaky.claims("app", "hashdrop:read")));
      flaky.answer(502);
      reader.get("/files").problem(503, "issuer-unavailable");
      flaky.answer(404);
      reader.get("/files").problem(503, "issuer-unavailable");
      assertThat(log.getAll())
          .contains("away: it answered 502", "misconfigured: it has no /.well-known");
      flaky.answer(200);
      reader.get("/files").is(200);
    }
  }

  @Test
  void retiredAndOddKeysCostNeitherFetchesNorOtherTokens() throws Exception {
    String odd =
        "{\"kty\":\"EC\",\"crv\":\"brainpoolP256r1\",\"x\":\"AQ\",\"y\":\"AQ\"},{\"kty\":\"RSA\"},";
    try (Issuer mixed =
            new Issuer(
                HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0),
                odd);
        TestService other =
            TestService.start(Settings.on(store).with("upload.auth.issuer", mixed.url()))) {
      Http reader = other.http().as(mixed.sign(mixed.claims("app", "hashdrop:read")));
      SignedJWT retired =
          new SignedJWT(
              new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("retired").build(),
              mixed.claims("app", "hashdrop:read").build());
      retired.sign(new RSASSASigner(mixed.rsa));
      reader.get("/files").is(200);

      for (int status : new int[] {502, 200}) {
        mixed.answer(status);
        for (int i = 0; i < 50; i++) {
          other.http().as(retired.serialize()).get("/files").problem(401, "unauthenticated");
        }
        reader.get("/files").is(200);
      }
      assertThat(mixed.requests).hasValueLessThan(20);
    }
  }

  @Test
  void aTokenThatNeverExpiresIsAcceptedWithAWarning(CapturedOutput log) throws Exception {
    http.as(issuer.sign(issuer.claims("app", "hashdrop:read").expirationTime(null)))
        .get("/files")
        .is(200);

    assertThat(log.getAll()).contains("has no exp");
  }
}
