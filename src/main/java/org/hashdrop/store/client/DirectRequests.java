package org.hashdrop.store.client;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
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
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.IdentityProvider;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.HeadObjectRequest;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.utils.DateUtils;
import software.amazon.awssdk.utils.IoUtils;
import software.amazon.awssdk.utils.http.SdkHttpUtils;

/**
 * Sends a request without the SDK's request pipeline. The bucket's address and region are copied
 * from a listing request of the SDK's, so that the SDK's endpoint rules apply here too.
 */
@Internal
public final class DirectRequests implements ExecutionInterceptor {
  private static final Pattern SCOPE =
      Pattern.compile("^AWS4-HMAC-SHA256 .*/\\d{8}/([^/]+)/s3/aws4_request");

  /** Stores refuse a signature whose timestamp is 15 minutes off. */
  private static final Duration MOST_SKEW = Duration.ofMinutes(10);

  /**
   * Exceeds the time left until any deadline, because stores refuse a signature from the future.
   */
  private static final Duration PRESIGNED_FOR = Duration.ofMinutes(1);

  /** The region is null if the SDK's signature had a form that we do not know. */
  private record Target(SdkHttpRequest bucket, URI uri, String host, @Nullable String region) {
    Target(SdkHttpRequest bucket, @Nullable String region) {
      this(bucket, bucket.getUri(), RequestSigner.hostOf(bucket), region);
    }

    String pathOf(String key) {
      return bucket.encodedPath() + SdkHttpUtils.urlEncodeIgnoreSlashes(key);
    }

    String signingRegion() {
      return requireNonNull(region, "the SDK's signature names no region");
    }
  }

  private final StoreHttpClient http;
  private final RequestSigner signer = new RequestSigner();
  private final Supplier<IdentityProvider<? extends AwsCredentialsIdentity>> credentials;
  private final StoreClock exactClock = new StoreClock();
  private volatile @Nullable Target target;
  private volatile Clock storeClock = Clock.systemUTC();

  public DirectRequests(
      StoreHttpClient http,
      Supplier<IdentityProvider<? extends AwsCredentialsIdentity>> credentials) {
    this.http = http;
    this.credentials = Suppliers.memoize(credentials::get);
  }

  @Override
  public void afterExecution(Context.AfterExecution call, ExecutionAttributes attributes) {
    // Only quick calls show the time: the Date header of a slow copy is from when it started.
    if (call.request() instanceof ListObjectsV2Request
        || call.request() instanceof HeadObjectRequest
        || call.request() instanceof CreateMultipartUploadRequest) {
      followClock(call.httpResponse());
    }
    if (call.request() instanceof ListObjectsV2Request) {
      dateOf(call.httpResponse()).ifPresent(exactClock::note);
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

  /**
   * Adjusts the signing time to the store's clock. The SDK corrects only its own clock after a
   * refusal, so without this every direct request would be refused.
   */
  private synchronized void followClock(SdkHttpResponse answer) {
    Duration ahead =
        dateOf(answer)
            .map(date -> Duration.between(storeClock.instant(), date))
            .orElse(Duration.ZERO);
    if (ahead.abs().compareTo(MOST_SKEW) > 0) {
      storeClock = Clock.offset(storeClock, ahead);
      Duration skew = Duration.between(Instant.now(), storeClock.instant());
      if (skew.abs().compareTo(MOST_SKEW) > 0) {
        LoggerFactory.getLogger(DirectRequests.class)
            .warn(
                "The store's clock is {} s {} this machine's. Requests now allow for that, but the sweep does not; correct the clock that is wrong.",
                skew.abs().toSeconds(),
                skew.isNegative() ? "behind" : "ahead of");
      }
    }
  }

  private static Optional<Instant> dateOf(SdkHttpResponse answer) {
    try {
      return answer.firstMatchingHeader("Date").map(DateUtils::parseRfc822Date);
    } catch (DateTimeException unreadable) {
      return Optional.empty();
    }
  }

  public StoreClock clock() {
    return exactClock;
  }

  /** False until a listing has succeeded. */
  public boolean isReady() {
    return target != null;
  }

  /** A call on one object. {@code query} has one value for each parameter. */
  public record Request(
      String method,
      String key,
      Map<String, String> query,
      Map<String, String> headers,
      @Nullable Payload payload) {
    public static Request of(String method, String key, Map<String, String> headers) {
      return new Request(method, key, Map.of(), headers, null);
    }

    public static Request ofObject(String key, Map<String, String> headers, Payload payload) {
      return new Request("PUT", key, Map.of(), headers, payload);
    }

    public static Request ofPart(
        String key, String uploadId, int number, Map<String, String> headers, Payload payload) {
      return new Request(
          "PUT",
          key,
          Map.of("partNumber", Integer.toString(number), "uploadId", uploadId),
          headers,
          payload);
    }
  }

  /** Makes one attempt. The caller closes or aborts the response body. */
  public HttpExecuteResponse send(Request request) throws IOException {
    Target to = requireNonNull(target);
    Payload payload = request.payload();
    SortedMap<String, String> headers = new TreeMap<>();
    headers.put("host", to.host());
    headers.put(KnownPayloadScheme.HASH_HEADER, KnownPayloadScheme.UNSIGNED);
    request.headers().forEach((name, value) -> headers.put(name.toLowerCase(Locale.ROOT), value));
    if (payload != null) {
      headers.put("content-length", Long.toString(payload.size()));
    }
    String path = to.pathOf(request.key());
    String query = RequestSigner.queryOf(request.query());
    signer.sign(
        request.method(),
        path,
        query,
        headers,
        keys(),
        new RequestSigner.Scope(to.signingRegion(), "s3"),
        storeClock.instant());
    HttpExecuteResponse answer =
        http.send(
            request.method(),
            to.uri(),
            query.isEmpty() ? path : path + "?" + query,
            headers,
            payload);
    if (answer.httpResponse().statusCode() == 403) {
      followClock(answer.httpResponse());
    }
    return answer;
  }

  /** Makes one attempt at a presigned DELETE, which the store refuses after {@code deadline}. */
  public SdkHttpResponse deleteBefore(String key, Instant deadline) throws IOException {
    Clock signedAt = Clock.fixed(deadline.minus(PRESIGNED_FOR), ZoneOffset.UTC);
    Target to = requireNonNull(target);
    var signed =
        AwsV4HttpSigner.create()
            .sign(
                SignRequest.builder(keys())
                    .request(
                        to.bucket().toBuilder()
                            .method(SdkHttpMethod.DELETE)
                            .encodedPath(to.pathOf(key))
                            .build())
                    .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                    .putProperty(AwsV4HttpSigner.REGION_NAME, to.signingRegion())
                    .putProperty(AwsV4HttpSigner.SIGNING_CLOCK, signedAt)
                    .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
                    .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)
                    .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false)
                    .putProperty(
                        AwsV4HttpSigner.AUTH_LOCATION, AwsV4HttpSigner.AuthLocation.QUERY_STRING)
                    .putProperty(AwsV4HttpSigner.EXPIRATION_DURATION, PRESIGNED_FOR)
                    .build());
    HttpExecuteResponse answer =
        http.prepareRequest(HttpExecuteRequest.builder().request(signed.request()).build()).call();
    answer.responseBody().ifPresent(body -> IoUtils.closeQuietly(body, null));
    return answer.httpResponse();
  }

  private AwsCredentialsIdentity keys() {
    return credentials.get().resolveIdentity().join();
  }
}
