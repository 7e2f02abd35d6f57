package org.hashdrop.testing.s3;

import java.util.Base64;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;

/**
 * A request's content, decoded and compared with every digest that came with it.
 *
 * @param checksums the x-amz-checksum-* values that were verified
 * @param checked whether anything would have revealed a changed bit
 */
record Payload(Blob content, String md5, Map<Algorithm, String> checksums, boolean checked) {
  static Payload verify(Call call, byte[] body, Rules rules, boolean flipBit) {
    Map<String, String> claims = new HashMap<>(call.headers());
    String sha256 = claims.getOrDefault("x-amz-content-sha256", "UNSIGNED-PAYLOAD");
    Blob content = flipBit ? Blob.of(body).withFlippedBit() : Blob.of(body);
    AwsChunks chunks = null;
    if (sha256.startsWith("STREAMING-")) {
      Refusal.require(
          rules.trailingChecksums || !sha256.endsWith("-TRAILER"),
          "XAmzContentSHA256Mismatch",
          "Trailing checksums are not accepted");
      chunks = new AwsChunks(body, flipBit);
      content = chunks.content();
      claims.putAll(chunks.trailers);
      Refusal.require(
          String.valueOf(content.size()).equals(claims.get("x-amz-decoded-content-length")),
          "IncompleteBody",
          "The chunks do not add up to x-amz-decoded-content-length");
    }

    // On a completion these headers describe the object and not the request.
    boolean ownChecksums =
        rules.checksumHeaders
            && call.op() != Op.COMPLETE_UPLOAD
            && (rules.partChecksums || call.op() != Op.UPLOAD_PART);
    Map<Algorithm, String> checksums = ownChecksums ? verifyChecksums(claims, content) : Map.of();
    boolean checked = !checksums.isEmpty();
    byte[] md5 = content.digest("MD5");
    if (rules.contentMd5 && claims.containsKey("content-md5")) {
      match(
          claims.get("content-md5"),
          Base64.getEncoder().encodeToString(md5),
          "BadDigest",
          "Content-MD5");
      checked = true;
    }
    if (chunks != null && sha256.startsWith("STREAMING-AWS4-HMAC")) {
      chunks.verifySignatures(call);
      checked = true;
    } else if (rules.signedHash && chunks == null && !sha256.equals("UNSIGNED-PAYLOAD")) {
      match(sha256, content.hex("SHA-256"), "XAmzContentSHA256Mismatch", "x-amz-content-sha256");
      checked = true;
    }
    return new Payload(content, HexFormat.of().formatHex(md5), checksums, checked);
  }

  static Map<Algorithm, String> verifyChecksums(Map<String, String> claims, Blob content) {
    Map<Algorithm, String> verified = new EnumMap<>(Algorithm.class);
    for (Algorithm algorithm : Algorithm.values()) {
      String claim = claims.get(algorithm.header());
      if (claim != null) {
        match(claim, algorithm.of(content), "BadDigest", algorithm.header());
        verified.put(algorithm, claim);
      }
    }
    Refusal.requireAtMost(verified.size(), 1, "InvalidRequest", "The number of checksums");
    return verified;
  }

  private static void match(String claim, String actual, String code, String header) {
    if (!claim.equals(actual)) {
      throw Refusal.of(400, code, header + " is " + claim + ", but the content has " + actual);
    }
  }

  Response acknowledge() {
    Response response = new Response(200).with("ETag", Bucket.quote(md5));
    checksums.forEach((algorithm, value) -> response.with(algorithm.header(), value));
    return response;
  }
}
