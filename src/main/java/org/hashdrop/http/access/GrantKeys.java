package org.hashdrop.http.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.MACVerifier;
import java.time.Instant;
import java.util.List;
import org.hashdrop.access.Grant;
import org.hashdrop.content.Json;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Signs grants and verifies them: HS256 JWTs under the signing keys' UTF-8 bytes. */
final class GrantKeys {
  private final List<byte[]> keys;

  GrantKeys(AuthSettings settings) {
    keys = settings.signingKeys().stream().map(key -> key.getBytes(UTF_8)).toList();
  }

  boolean areSet() {
    return !keys.isEmpty();
  }

  String sign(JsonNode claims) {
    JWSObject grant =
        new JWSObject(
            new JWSHeader.Builder(JWSAlgorithm.HS256).type(JOSEObjectType.JWT).build(),
            new Payload(Json.bytes(claims)));
    try {
      grant.sign(new MACSigner(keys.get(0)));
    } catch (JOSEException e) {
      throw new IllegalStateException("the keys' length was checked at start", e);
    }
    return grant.serialize();
  }

  /** An expired grant passes too, since it may still finish an upload. */
  Grant verify(JWSObject token) {
    if (keys.stream().noneMatch(key -> isSignedWith(token, key))) {
      throw new InvalidToken("The grant is not signed with any of UPLOAD_AUTH_SIGNING_KEYS.");
    }
    try {
      JsonNode claims = Json.read(token.getPayload().toBytes(), JsonNode.class);
      Grant.require(
          claims.path("nbf").asDouble(0) <= Instant.now().plusSeconds(60).getEpochSecond(),
          "Its nbf (not before) time is in the future.");
      return Grant.read(claims);
    } catch (ProblemException e) {
      throw new InvalidToken("The grant cannot be used. " + e.detail());
    } catch (JacksonException notJson) {
      throw new InvalidToken("The grant's claims are not JSON.");
    }
  }

  /** Hashes only the signed text, since one signature can be encoded in several ways. */
  static Sha256 idOf(JWSObject token) {
    return Sha256.fromBytes(Sha256.newDigest().digest(token.getSigningInput()));
  }

  private static boolean isSignedWith(JWSObject token, byte[] key) {
    try {
      return token.verify(new MACVerifier(key));
    } catch (JOSEException unusable) {
      return false;
    }
  }
}
