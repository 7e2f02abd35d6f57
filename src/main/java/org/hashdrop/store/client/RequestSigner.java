package org.hashdrop.store.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.AwsSessionCredentialsIdentity;
import software.amazon.awssdk.utils.http.SdkHttpUtils;

/**
 * AWS Signature Version 4 for S3, with a payload hash that the caller already has. The SDK's public
 * signer would read the payload to hash it, and used a twentieth of a small upload's CPU time.
 */
final class RequestSigner {
  private static final String ALGORITHM = "AWS4-HMAC-SHA256";
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);
  private static final CharMatcher SPACE = CharMatcher.anyOf(" \t");

  /** A proxy may change these, so they are not signed. */
  private static final Set<String> UNSIGNED_HEADERS =
      Set.of(
          "connection",
          "expect",
          "transfer-encoding",
          "user-agent",
          "x-amzn-trace-id",
          "x-forwarded-for");

  /** The derived key, and the other values that all requests within one second share. */
  private record SigningKey(
      long second, Scope scope, String secret, String stamp, String path, HashFunction mac) {}

  record Scope(String region, String service) {}

  private volatile @Nullable SigningKey latest;

  /**
   * Adds the date, any session token and the signature to {@code headers}. Their names are in lower
   * case, and they include the host and the payload's hash.
   */
  void sign(
      String method,
      String encodedPath,
      String query,
      SortedMap<String, String> headers,
      AwsCredentialsIdentity keys,
      Scope scope,
      Instant now) {
    SigningKey key = keyFor(now, scope, keys.secretAccessKey().strip());
    headers.put("x-amz-date", key.stamp());
    if (keys instanceof AwsSessionCredentialsIdentity session) {
      headers.put("x-amz-security-token", session.sessionToken().strip());
    }
    StringBuilder canonical = new StringBuilder(512);
    canonical
        .append(method)
        .append('\n')
        .append(encodedPath.isEmpty() ? "/" : encodedPath)
        .append('\n')
        .append(query)
        .append('\n');
    StringJoiner names = new StringJoiner(";");
    headers.forEach(
        (name, value) -> {
          if (!UNSIGNED_HEADERS.contains(name)) {
            names.add(name);
            canonical
                .append(name)
                .append(':')
                .append(SPACE.trimAndCollapseFrom(value, ' '))
                .append('\n');
          }
        });
    canonical
        .append('\n')
        .append(names)
        .append('\n')
        .append(headers.get(KnownPayloadScheme.HASH_HEADER));
    String hash =
        HexFormat.of().formatHex(Sha256.newDigest().digest(canonical.toString().getBytes(UTF_8)));
    String toSign = ALGORITHM + "\n" + key.stamp() + "\n" + key.path() + "\n" + hash;
    headers.put(
        "authorization",
        ALGORITHM
            + " Credential="
            + keys.accessKeyId().strip()
            + "/"
            + key.path()
            + ", SignedHeaders="
            + names
            + ", Signature="
            + key.mac().hashString(toSign, UTF_8));
  }

  private SigningKey keyFor(Instant now, Scope scope, String secret) {
    SigningKey last = latest;
    if (last != null
        && last.second() == now.getEpochSecond()
        && last.scope().equals(scope)
        && last.secret().equals(secret)) {
      return last;
    }
    String stamp = STAMP.format(now);
    String path =
        stamp.substring(0, 8) + "/" + scope.region() + "/" + scope.service() + "/aws4_request";
    HashFunction mac = Hashing.hmacSha256(("AWS4" + secret).getBytes(UTF_8));
    for (String step : Splitter.on('/').split(path)) {
      mac = Hashing.hmacSha256(mac.hashString(step, UTF_8).asBytes());
    }
    SigningKey key = new SigningKey(now.getEpochSecond(), scope, secret, stamp, path, mac);
    latest = key;
    return key;
  }

  /** The query as it is both signed and sent. Each parameter has one value. */
  static String queryOf(Map<String, String> parameters) {
    StringJoiner query = new StringJoiner("&");
    new TreeMap<>(parameters)
        .forEach((name, value) -> query.add(name + "=" + SdkHttpUtils.urlEncode(value)));
    return query.toString();
  }

  static String hostOf(SdkHttpRequest request) {
    return SdkHttpUtils.isUsingStandardPort(request.protocol(), request.port())
        ? request.host()
        : request.host() + ":" + request.port();
  }
}
