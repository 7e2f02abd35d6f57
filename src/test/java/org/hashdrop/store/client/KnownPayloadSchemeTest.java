package org.hashdrop.store.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.net.URI;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.AwsSessionCredentialsIdentity;
import software.amazon.awssdk.utils.http.SdkHttpUtils;

/** Our signatures are the SDK's, letter for letter. */
class KnownPayloadSchemeTest {
  private static final List<String> SERVERS =
      List.of(
          "http://127.0.0.1:9000/bucket/",
          "https://bucket.s3.example.com/",
          "https://s3.example.com:443/a/bucket/",
          "http://[::1]:80/bucket/");
  private static final List<String> WORDS =
      List.of(
          "a", "Z9", "/", "//", "..", " ", "  ", "+", "%", "%2F", "=", "&", "~", "*", "?", "é",
          "😀", ",", "\t");

  private final Random random = new Random(4);
  private final AtomicInteger reads = new AtomicInteger();

  private <T> T oneOf(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }

  private String text() {
    return Stream.generate(() -> oneOf(WORDS))
        .limit(random.nextInt(6))
        .collect(Collectors.joining());
  }

  private SignRequest<AwsCredentialsIdentity> randomRequest() {
    byte[] payload = Bytes.utf8(text());
    SdkHttpRequest.Builder http =
        SdkHttpRequest.builder().method(SdkHttpMethod.PUT).uri(URI.create(oneOf(SERVERS)));
    http.encodedPath(http.encodedPath() + SdkHttpUtils.urlEncodeIgnoreSlashes(text()))
        .putHeader(KnownPayloadScheme.HASH_HEADER, Bytes.sha256(payload))
        .putHeader("Content-Length", String.valueOf(payload.length))
        .putHeader("Content-Type", text())
        .putHeader(oneOf(List.of("User-Agent", "X-Amz-Meta-Held", "x-amz-meta-a_b")), "x" + text());
    if (random.nextBoolean()) {
      http.putRawQueryParameter("uploadId", text()).putRawQueryParameter("partNumber", "1");
    } else if (random.nextBoolean()) {
      http.putRawQueryParameter("uploads", (String) null);
    }
    String secret = oneOf(List.of("secret", "an/other+one"));
    AwsCredentialsIdentity keys =
        random.nextBoolean()
            ? AwsCredentialsIdentity.create("access", secret)
            : AwsSessionCredentialsIdentity.create("access", secret, "token/+=");
    return SignRequest.builder(keys)
        .request(http.build())
        .payload(
            () -> {
              reads.incrementAndGet();
              return new ByteArrayInputStream(payload);
            })
        .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
        .putProperty(AwsV4HttpSigner.REGION_NAME, oneOf(List.of("eu-west-1", "auto")))
        .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
        .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)
        // On both sides of midnight.
        .putProperty(
            AwsV4HttpSigner.SIGNING_CLOCK,
            Clock.fixed(Instant.ofEpochSecond(86_399 + random.nextInt(2)), ZoneOffset.UTC))
        .build();
  }

  @Test
  void itSignsAsTheSdkDoesWithoutReadingThePayload() {
    KnownPayloadScheme scheme = new KnownPayloadScheme(false);
    for (int i = 0; i < 1000; i++) {
      SignRequest<AwsCredentialsIdentity> request = randomRequest();
      reads.set(0);
      SdkHttpRequest ours = scheme.sign(request).request();
      assertThat(reads).hasValue(0);

      SdkHttpRequest sdks = AwsV4HttpSigner.create().sign(request).request();
      assertThat(ours.numHeaders()).isEqualTo(sdks.numHeaders());
      sdks.forEachHeader(
          (name, values) ->
              assertThat(ours.matchingHeaders(name)).as("%s of %s", name, ours).isEqualTo(values));
    }
  }
}
