package org.hashdrop.store.client;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.memory.Payload;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.IdentityProvider;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.HeadObjectRequest;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.utils.DateUtils;
import software.amazon.awssdk.utils.http.SdkHttpUtils;

/**
 * Sends a request with the SDK's signer but without its request pipeline. The bucket's address and
 * region are copied from a listing that the SDK has made, so that its endpoint rules hold here too.
 */
@Internal
public final class DirectRequests implements ExecutionInterceptor {
  private static final Pattern SCOPE =
      Pattern.compile("^AWS4-HMAC-SHA256 .*/\\d{8}/([^/]+)/s3/aws4_request");

  /** Stores refuse a signature from 15 minutes off. */
  private static final Duration MOST_SKEW = Duration.ofMinutes(10);

  /** The region is null if the SDK's signature had a form that we do not know. */
  private record Target(SdkHttpRequest bucket, @Nullable String region) {}

  private final StoreHttpClient http;
  private final AwsV4HttpSigner signer;
  private final Supplier<IdentityProvider<? extends AwsCredentialsIdentity>> credentials;
  private volatile @Nullable Target target;
  private volatile Clock storeClock = Clock.systemUTC();

  public DirectRequests(
      StoreHttpClient http,
      AwsV4HttpSigner signer,
      Supplier<IdentityProvider<? extends AwsCredentialsIdentity>> credentials) {
    this.http = http;
    this.signer = signer;
    this.credentials = credentials;
  }

  @Override
  public void afterExecution(Context.AfterExecution call, ExecutionAttributes attributes) {
    // The Date of a slow copy is as old as the copy.
    if (call.request() instanceof ListObjectsV2Request
        || call.request() instanceof HeadObjectRequest
        || call.request() instanceof CreateMultipartUploadRequest) {
      followClock(call.httpResponse());
    }
    if (target == null && call.request() instanceof ListObjectsV2Request) {
      SdkHttpRequest listing = call.httpRequest();
      Matcher scope = SCOPE.matcher(listing.firstMatchingHeader("Authorization").orElse(""));
      String path = listing.encodedPath().replaceFirst("/?$", "/");
      target =
          new Target(
              listing.toBuilder().clearHeaders().clearQueryParameters().encodedPath(path).build(),
              scope.find() ? scope.group(1) : null);
    }
  }

  /** The SDK corrects its own clock by a refusal, and ours would have each first try refused. */
  private synchronized void followClock(SdkHttpResponse answer) {
    try {
      Duration ahead =
          answer
              .firstMatchingHeader("Date")
              .map(date -> Duration.between(storeClock.instant(), DateUtils.parseRfc822Date(date)))
              .orElse(Duration.ZERO);
      if (ahead.abs().compareTo(MOST_SKEW) > 0) {
        storeClock = Clock.offset(storeClock, ahead);
        Duration skew = Duration.between(Instant.now(), storeClock.instant());
        if (skew.abs().compareTo(MOST_SKEW) > 0) {
          LoggerFactory.getLogger(DirectRequests.class)
              .warn(
                  "The store's clock is {} s ahead of this machine's. Requests now allow for that, but the sweep does not; set the clock.",
                  skew.toSeconds());
        }
      }
    } catch (DateTimeException ignored) {
      // The header is only a help.
    }
  }

  /** False until the store has answered a listing. */
  public boolean isReady() {
    return target != null;
  }

  /** Makes one try. The caller closes or aborts the answer's body. */
  public HttpExecuteResponse send(
      String key, Consumer<SdkHttpRequest.Builder> describe, @Nullable Payload payload)
      throws IOException {
    Target known = requireNonNull(target);
    String region = requireNonNull(known.region(), "the SDK's signature names no region");
    SdkHttpRequest.Builder request =
        known.bucket().toBuilder()
            .encodedPath(known.bucket().encodedPath() + SdkHttpUtils.urlEncodeIgnoreSlashes(key));
    describe.accept(request);
    if (payload != null) {
      request.putHeader("Content-Length", Long.toString(payload.size()));
    }
    HttpExecuteResponse answer = http.prepareRequest(sign(request.build(), payload, region)).call();
    if (answer.httpResponse().statusCode() == 403) {
      followClock(answer.httpResponse());
    }
    return answer;
  }

  private HttpExecuteRequest sign(
      SdkHttpRequest request, @Nullable Payload payload, String region) {
    AwsCredentialsIdentity keys = credentials.get().resolveIdentity().join();
    var signed =
        signer.sign(
            KnownPayloadScheme.forS3(request, keys, region, storeClock)
                .payload(payload == null ? null : payload::open)
                .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false)
                .build());
    return HttpExecuteRequest.builder()
        .request(signed.request())
        .contentStreamProvider(signed.payload().orElse(null))
        .build();
  }
}
