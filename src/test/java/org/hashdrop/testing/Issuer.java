package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Instant;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.hashdrop.content.Json;

/** An OIDC issuer on loopback, with a key for each usual algorithm. Its name ends in a slash. */
public final class Issuer implements AutoCloseable {
  public final RSAKey rsa = new RSAKeyGenerator(2048).keyID("rsa").generate();
  public final ECKey elliptic = new ECKeyGenerator(Curve.P_256).keyID("ec").generate();
  private final KeyPair edwards = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
  public final AtomicInteger requests = new AtomicInteger();
  private final HttpServer server;
  private volatile int status = 200;

  public Issuer() throws Exception {
    this(HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0));
  }

  public Issuer(HttpServer unstarted) throws Exception {
    this(unstarted, "");
  }

  /** {@code otherKeys} is JSON that goes before the usual keys, with its comma. */
  public Issuer(HttpServer unstarted, String otherKeys) throws Exception {
    server = unstarted;
    byte[] encoded = edwards.getPublic().getEncoded();
    JWK okp =
        new OctetKeyPair.Builder(
                Curve.Ed25519,
                Base64URL.encode(Arrays.copyOfRange(encoded, encoded.length - 32, encoded.length)))
            .keyID("ed")
            .build();
    serve(
        "/.well-known/openid-configuration",
        Json.write(Map.of("issuer", url(), "jwks_uri", url() + "keys")));

    serve(
        "/keys",
        new JWKSet(List.of(rsa, elliptic, okp))
            .toString()
            .replace("\"keys\":[", "\"keys\":[" + otherKeys));
    server.start();
  }

  private void serve(String path, String json) {
    server.createContext(
        path,
        exchange -> {
          requests.incrementAndGet();
          exchange.sendResponseHeaders(status, 0);
          exchange.getResponseBody().write(Bytes.utf8(json));
          exchange.close();
        });
  }

  public String url() {
    return (server instanceof HttpsServer ? "https" : "http")
        + "://127.0.0.1:"
        + server.getAddress().getPort()
        + "/";
  }

  public void answer(int withStatus) {
    status = withStatus;
  }

  public JWTClaimsSet.Builder claims(String subject, String scope) {
    return new JWTClaimsSet.Builder()
        .issuer(url())
        .subject(subject)
        .audience("files")
        .claim("scope", scope)
        .expirationTime(Date.from(Instant.now().plusSeconds(600)));
  }

  public String sign(JWTClaimsSet.Builder claims) throws Exception {
    return sign(claims, JWSAlgorithm.RS256);
  }

  public String sign(JWTClaimsSet.Builder claims, JWSAlgorithm algorithm) throws Exception {
    SignedJWT jwt =
        new SignedJWT(
            new JWSHeader.Builder(algorithm).type(new JOSEObjectType("at+jwt")).build(),
            claims.build());
    if (algorithm.equals(JWSAlgorithm.EdDSA)) {
      Signature signature = Signature.getInstance("Ed25519");
      signature.initSign(edwards.getPrivate());
      signature.update(jwt.getSigningInput());
      return new String(jwt.getSigningInput(), UTF_8) + "." + Base64URL.encode(signature.sign());
    }
    jwt.sign(
        algorithm.equals(JWSAlgorithm.ES256) ? new ECDSASigner(elliptic) : new RSASSASigner(rsa));
    return jwt.serialize();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
