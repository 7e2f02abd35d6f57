package org.hashdrop.testing;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** Makes grants as a back end would, with a JWT library other than the service's. */
public final class Grants {
  public static final String KEY = "a signing key of 32 bytes or more and an é";

  private Grants() {}

  /** Claims are given as name, value, name, value. */
  public static String of(String act, Object... claims) {
    return signed(KEY, Instant.now().plusSeconds(600), act, claims);
  }

  public static String signed(String key, Instant expires, String act, Object... claims) {
    Map<String, Object> payload =
        new HashMap<>(Map.of("act", act, "jti", UUID.randomUUID().toString()));
    for (int i = 0; i < claims.length; i += 2) {
      payload.put((String) claims[i], claims[i + 1]);
    }
    return com.auth0
        .jwt
        .JWT
        .create()
        .withPayload(payload)
        .withExpiresAt(expires)
        .sign(com.auth0.jwt.algorithms.Algorithm.HMAC256(key));
  }
}
