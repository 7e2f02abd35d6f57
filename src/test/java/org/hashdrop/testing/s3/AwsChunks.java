package org.hashdrop.testing.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A body in the aws-chunked encoding. */
final class AwsChunks {
  private static final Pattern SIZE =
      Pattern.compile("(\\p{XDigit}{1,7})(?:;chunk-signature=(\\w+))?");
  private static final Pattern SIGNED =
      Pattern.compile("Credential=[^/]+/([^,]+),.*Signature=(\\w+)");

  private record Chunk(Blob content, String signature) {}

  final Map<String, String> trailers = new HashMap<>();
  private final List<Chunk> chunks = new ArrayList<>();

  AwsChunks(byte[] body, boolean flipBit) {
    Blob whole = Blob.of(body);
    var in = new ByteArrayInputStream(body);
    try {
      long size;
      do {
        Matcher line = SIZE.matcher(Exchange.line(in));
        if (!line.matches()) {
          throw new IOException("No chunk size");
        }
        size = Long.parseLong(line.group(1), 16);
        long start = (long) body.length - in.available();
        Blob content = whole.slice(start, start + size);
        chunks.add(
            new Chunk(
                flipBit && chunks.isEmpty() ? content.withFlippedBit() : content, line.group(2)));
        in.skipNBytes(size == 0 ? 0 : size + 2);
      } while (size > 0);
      while (in.available() > 0) {
        String line = Exchange.line(in);
        if (!line.isEmpty()) {
          Exchange.putHeader(trailers, line);
        }
      }
    } catch (IOException e) {
      throw Refusal.violation(400, "IncompleteBody", "The body is not aws-chunked: " + e);
    }
  }

  Blob content() {
    return Blob.join(chunks.stream().map(Chunk::content).toList());
  }

  /** Chunk signatures can be a body's only integrity check, so they are verified. */
  void verifySignatures(Call call) {
    Matcher signed = SIGNED.matcher(String.valueOf(call.header("authorization")));
    Refusal.require(signed.find(), "InvalidRequest", "Signed chunks need a signed request");
    String scope = signed.group(1);
    byte[] key = ("AWS4" + Bucket.SECRET_KEY).getBytes(UTF_8);
    for (String step : scope.split("/", -1)) {
      key = hmac(key, step);
    }
    String previous = signed.group(2);
    for (Chunk chunk : chunks) {
      String text =
          String.join(
              "\n",
              "AWS4-HMAC-SHA256-PAYLOAD",
              call.header("x-amz-date"),
              scope,
              previous,
              Blob.EMPTY.hex("SHA-256"),
              chunk.content().hex("SHA-256"));
      previous = HexFormat.of().formatHex(hmac(key, text));
      if (!previous.equals(chunk.signature())) {
        throw Refusal.of(403, "SignatureDoesNotMatch", "A chunk does not match its signature");
      }
    }
  }

  private static byte[] hmac(byte[] key, String text) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      return mac.doFinal(text.getBytes(UTF_8));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
