package org.hashdrop.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.hashdrop.content.SetupException;

/** Signs webhook requests by the Standard Webhooks scheme. */
final class WebhookSigner {
  private static final String BASE64_PREFIX = "whsec_";
  private static final String ALGORITHM = "HmacSHA256";

  private final SecretKeySpec key;

  WebhookSigner(String secret) {
    try {
      key =
          new SecretKeySpec(
              secret.startsWith(BASE64_PREFIX)
                  ? Base64.getDecoder().decode(secret.substring(BASE64_PREFIX.length()))
                  : secret.getBytes(UTF_8),
              ALGORITHM);
    } catch (IllegalArgumentException e) {
      throw new SetupException(
          "UPLOAD_EVENTS_SECRET starts with whsec_, so the rest must be Base64.");
    }
  }

  /** The value of the webhook-signature header. */
  String sign(String id, long epochSecond, byte[] body) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(key);
      mac.update((id + "." + epochSecond + ".").getBytes(UTF_8));
      return "v1," + Base64.getEncoder().encodeToString(mac.doFinal(body));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JVM has " + ALGORITHM, e);
    }
  }
}
