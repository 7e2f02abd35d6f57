package org.hashdrop.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.util.Base64;
import org.hashdrop.content.SetupException;

/** Signs webhook requests by the Standard Webhooks scheme. */
final class WebhookSigner {
  private static final String BASE64_PREFIX = "whsec_";

  private final HashFunction hmac;

  WebhookSigner(String secret) {
    try {
      hmac =
          Hashing.hmacSha256(
              secret.startsWith(BASE64_PREFIX)
                  ? Base64.getDecoder().decode(secret.substring(BASE64_PREFIX.length()))
                  : secret.getBytes(UTF_8));
    } catch (IllegalArgumentException e) {
      throw new SetupException(
          "UPLOAD_EVENTS_SECRET starts with whsec_, so the rest must be Base64.");
    }
  }

  /** The value of the webhook-signature header. */
  String sign(String id, long epochSecond, byte[] body) {
    Hasher signed = hmac.newHasher().putString(id + "." + epochSecond + ".", UTF_8).putBytes(body);
    return "v1," + Base64.getEncoder().encodeToString(signed.hash().asBytes());
  }
}
