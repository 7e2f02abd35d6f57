package org.hashdrop.store.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.net.URI;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.hashdrop.store.client.KnownPayloadScheme.HashSigner;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;

@ExtendWith(OutputCaptureExtension.class)
class KnownPayloadSchemeTest {
  private static final byte[] PAYLOAD = Bytes.utf8("hello");

  private final AtomicInteger reads = new AtomicInteger();

  private Map<String, List<String>> headersBy(AwsV4HttpSigner signer) {
    return signer
        .sign(
            SignRequest.builder(AwsCredentialsIdentity.create("access", "secret"))
                .request(
                    SdkHttpRequest.builder()
                        .method(SdkHttpMethod.PUT)
                        .uri(URI.create("http://127.0.0.1/bucket/key"))
                        .putHeader(KnownPayloadScheme.HASH_HEADER, Bytes.sha256(PAYLOAD))
                        .build())
                .payload(
                    () -> {
                      reads.incrementAndGet();
                      return new ByteArrayInputStream(PAYLOAD);
                    })
                .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                .putProperty(AwsV4HttpSigner.REGION_NAME, "eu-west-1")
                .putProperty(
                    AwsV4HttpSigner.SIGNING_CLOCK, Clock.fixed(Instant.EPOCH, ZoneOffset.UTC))
                .build())
        .request()
        .headers();
  }

  @Test
  void onThisSdkItSignsAsTheSdkDoesWithoutReadingThePayload(CapturedOutput log) {
    Map<String, List<String>> ours = headersBy(new KnownPayloadScheme(false));

    assertThat(reads).hasValue(0);
    assertThat(ours).containsKey("Authorization").isEqualTo(headersBy(AwsV4HttpSigner.create()));
    assertThat(log.getAll()).doesNotContain("known hash");
  }

  static List<HashSigner> changedInternals() {
    return List.of(
        (request, http) -> http.putHeader("Authorization", "another").build(),
        (request, http) -> {
          throw new NoSuchMethodError("V4RequestSigner.header");
        });
  }

  @ParameterizedTest
  @MethodSource("changedInternals")
  void onAnSdkWhoseInternalsHaveChangedItWarnsAndStillSignsRight(
      HashSigner changed, CapturedOutput log) {
    assertThat(headersBy(new KnownPayloadScheme(false, changed)))
        .isEqualTo(headersBy(AwsV4HttpSigner.create()));
    assertThat(log.getAll()).containsOnlyOnce("cannot be signed with a known hash on AWS SDK 2.");
  }
}
