package org.hashdrop.store.client;

import java.io.IOException;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.IdentityProvider;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectRequest;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.utils.DateUtils;
import software.amazon.awssdk.utils.http.SdkHttpUtils;

/**
 * A first try at the commonest calls that uses the SDK's signer but not its request pipeline, which
 * was two fifths of a small upload's CPU time in a profile. It knows only the expected answers.
 * After any other, the caller makes the call through the SDK, with its retries and its errors.
 *
 * <p>The bucket's address and region are copied from a listing that the SDK has made, so that its
 * endpoint rules hold here too.
 */
@Internal
public final class QuickCalls implements ExecutionInterceptor {
  private static final Pattern SCOPE =
      Pattern.compile("^AWS4-HMAC-SHA256 .*/\\d{8}/([^/]+)/s3/aws4_request");

  /** Stores refuse a signature from 15 minutes off. */
  private static final Duration MOST_SKEW = Duration.ofMinutes(10);

  private record Target(SdkHttpRequest bucket, String region) {}

  private final StoreHttpClient http;
  private final AwsV4HttpSigner signer;
  private final Supplier<IdentityProvider<? extends AwsCredentialsIdentity>> credentials;
  private volatile @Nullable Target target;
  private volatile Clock storeClock = Clock.systemUTC();

  public QuickCalls(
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
      if (scope.find()) {
        String path = listing.encodedPath().replaceFirst("/?$", "/");
        target =
            new Target(
                listing.toBuilder().clearHeaders().clearQueryParameters().encodedPath(path).build(),
                scope.group(1));
      }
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
          LoggerFactory.getLogger(QuickCalls.class)
              .warn(
                  "The store's clock is {} s ahead of this machine's. Requests now allow for that, but the sweep does not; set the clock.",
                  skew.toSeconds());
        }
      }
    } catch (DateTimeException ignored) {
      // The header is only a help.
    }
  }

  /** The answer to a HEAD, if it is 200 or 404. */
  public Optional<SdkHttpResponse> head(String key) {
    return call(key, request -> request.method(SdkHttpMethod.HEAD), null)
        .filter(answer -> answer.statusCode() == 200 || answer.statusCode() == 404);
  }

  /** The ETag, if the store has taken the PUT. */
  public Optional<String> put(
      String key, Map<String, String> query, Map<String, String> headers, Payload payload) {
    Consumer<SdkHttpRequest.Builder> describe =
        request -> {
          request
              .method(SdkHttpMethod.PUT)
              .putHeader("Content-Length", Long.toString(payload.size()));
          query.forEach(request::putRawQueryParameter);
          headers.forEach(request::putHeader);
        };
    return call(key, describe, payload)
        .filter(answer -> answer.statusCode() == 200)
        .flatMap(answer -> answer.firstMatchingHeader("ETag"));
  }

  /** True if the store has taken the DELETE. */
  public boolean delete(String key) {
    return call(key, request -> request.method(SdkHttpMethod.DELETE), null)
        .filter(answer -> answer.statusCode() == 204)
        .isPresent();
  }

  /** The bytes, if the store answers with a range. The caller reads them or aborts. */
  public Optional<ResponseInputStream<GetObjectResponse>> get(String key, String range) {
    Optional<HttpExecuteResponse> answer =
        open(key, request -> request.method(SdkHttpMethod.GET).putHeader("Range", range), null);
    Optional<AbortableInputStream> body = answer.flatMap(HttpExecuteResponse::responseBody);
    Optional<String> contentRange =
        answer
            .map(HttpExecuteResponse::httpResponse)
            .filter(head -> head.statusCode() == 206)
            .flatMap(head -> head.firstMatchingHeader("Content-Range"));
    if (body.isEmpty() || contentRange.isEmpty()) {
      body.ifPresent(AbortableInputStream::abort);
      return Optional.empty();
    }
    GetObjectResponse head = GetObjectResponse.builder().contentRange(contentRange.get()).build();
    // With no timeout for the first read, which would cost a timer.
    return Optional.of(new ResponseInputStream<>(head, body.get(), Duration.ZERO));
  }

  private Optional<SdkHttpResponse> call(
      String key, Consumer<SdkHttpRequest.Builder> describe, @Nullable Payload payload) {
    Optional<HttpExecuteResponse> answer = open(key, describe, payload);
    try {
      if (answer.isPresent() && answer.get().responseBody().isPresent()) {
        answer.get().responseBody().get().close();
      }
      return answer.map(HttpExecuteResponse::httpResponse);
    } catch (IOException leftToTheSdk) {
      return Optional.empty();
    }
  }

  private Optional<HttpExecuteResponse> open(
      String key, Consumer<SdkHttpRequest.Builder> describe, @Nullable Payload payload) {
    Target known = target;
    if (known == null) {
      return Optional.empty();
    }
    SdkHttpRequest.Builder request =
        known.bucket().toBuilder()
            .encodedPath(known.bucket().encodedPath() + SdkHttpUtils.urlEncodeIgnoreSlashes(key));
    describe.accept(request);
    try {
      HttpExecuteResponse answer =
          http.prepareRequest(sign(request.build(), payload, known.region())).call();
      if (answer.httpResponse().statusCode() == 403) {
        followClock(answer.httpResponse());
      }
      return Optional.of(answer);
    } catch (IOException | SdkException | CompletionException leftToTheSdk) {
      return Optional.empty();
    }
  }

  /** With the properties that the SDK's S3 client gives its signer. */
  private HttpExecuteRequest sign(
      SdkHttpRequest request, @Nullable Payload payload, String region) {
    var signed =
        signer.sign(
            SignRequest.builder(credentials.get().resolveIdentity().join())
                .request(request)
                .payload(payload == null ? null : payload::open)
                .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                .putProperty(AwsV4HttpSigner.REGION_NAME, region)
                .putProperty(AwsV4HttpSigner.SIGNING_CLOCK, storeClock)
                .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
                .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)
                .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false)
                .build());
    return HttpExecuteRequest.builder()
        .request(signed.request())
        .contentStreamProvider(signed.payload().orElse(null))
        .build();
  }
}
