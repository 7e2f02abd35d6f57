package org.hashdrop.store;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.hashdrop.content.Reasons;
import org.hashdrop.memory.Payload;
import org.hashdrop.net.FailureKind;
import org.hashdrop.store.client.DirectRequests;
import org.hashdrop.store.client.DirectRequests.Request;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.util.VersionInfo;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/**
 * Makes the first attempt of each call without the SDK's request pipeline, which used two fifths of
 * a small upload's CPU time in a profile. This fast path handles only the usual responses. After
 * any other response, the SDK repeats the call, with its own retries and errors.
 */
final class QuickCalls implements ObjectCalls {
  private static final Logger log = LoggerFactory.getLogger(QuickCalls.class);
  private static final int MOST_FAILURES = 5;

  private final DirectRequests requests;
  private final ObjectCalls sdk;
  private final Operation heads = new Operation("HeadObject");
  private final Operation gets = new Operation("GetObject");
  private final Operation puts = new Operation("PutObject");
  private final Operation parts = new Operation("UploadPart");
  private final Operation deletes = new Operation("DeleteObject");

  QuickCalls(DirectRequests requests, ObjectCalls sdk) {
    this.requests = requests;
    this.sdk = sdk;
  }

  @Override
  public Optional<SdkHttpResponse> head(String key) {
    return heads.call(
        Request.of("HEAD", key, Map.of()), QuickCalls::headersIfFound, () -> sdk.head(key));
  }

  @Override
  public ResponseInputStream<GetObjectResponse> get(String key, String range) {
    return gets.call(
        Request.of("GET", key, Map.of("Range", range)),
        QuickCalls::range,
        () -> sdk.get(key, range));
  }

  @Override
  public void put(String key, Map<String, String> headers, Payload payload) {
    puts.call(
        Request.ofObject(key, headers, payload),
        QuickCalls::etag,
        () -> {
          sdk.put(key, headers, payload);
          return "";
        });
  }

  @Override
  public String putPart(
      String key, String uploadId, int number, Map<String, String> headers, Payload payload) {
    return parts.call(
        Request.ofPart(key, uploadId, number, headers, payload),
        QuickCalls::etag,
        () -> sdk.putPart(key, uploadId, number, headers, payload));
  }

  @Override
  public void delete(String key) {
    deletes.call(
        Request.of("DELETE", key, Map.of()),
        answer -> headersOf(answer, 204),
        () -> {
          sdk.delete(key);
          return null;
        });
  }

  private static Optional<SdkHttpResponse> headersIfFound(HttpExecuteResponse answer)
      throws IOException {
    return answer.httpResponse().statusCode() == 404
        ? Optional.empty()
        : Optional.of(headersOf(answer, 200));
  }

  private static String etag(HttpExecuteResponse answer) throws IOException {
    return headersOf(answer, 200).firstMatchingHeader("ETag").orElseThrow(() -> unusual(answer));
  }

  /** Closing the body returns the connection to the pool. */
  private static SdkHttpResponse headersOf(HttpExecuteResponse answer, int usualStatus)
      throws IOException {
    if (answer.responseBody().isPresent()) {
      answer.responseBody().get().close();
    }
    if (answer.httpResponse().statusCode() != usualStatus) {
      throw unusual(answer);
    }
    return answer.httpResponse();
  }

  private static ResponseInputStream<GetObjectResponse> range(HttpExecuteResponse answer)
      throws IOException {
    Optional<AbortableInputStream> body = answer.responseBody();
    Optional<String> range = answer.httpResponse().firstMatchingHeader("Content-Range");
    if (answer.httpResponse().statusCode() != 206 || body.isEmpty() || range.isEmpty()) {
      body.ifPresent(AbortableInputStream::abort);
      throw unusual(answer);
    }
    GetObjectResponse head = GetObjectResponse.builder().contentRange(range.get()).build();
    // Set no timeout for the first read, because that would cost a timer.
    return new ResponseInputStream<>(head, body.get(), Duration.ZERO);
  }

  private static IOException unusual(HttpExecuteResponse answer) {
    return new IOException("the store answered " + answer.httpResponse().statusCode());
  }

  private interface Reader<T extends @Nullable Object> {
    /** Throws if the response is not the usual one. */
    T read(HttpExecuteResponse answer) throws IOException;
  }

  /**
   * One kind of call. If its fast path has never worked, and keeps failing where the SDK then
   * succeeds, it does not suit this SDK version or this store. The fast path is then turned off
   * with a warning, because otherwise every request would be sent twice.
   */
  private final class Operation {
    private final String name;
    private final AtomicInteger failures = new AtomicInteger();
    private volatile boolean hasWorked;

    Operation(String name) {
      this.name = name;
    }

    <T extends @Nullable Object> T call(Request request, Reader<T> reader, Supplier<T> bySdk) {
      int earlierFailures = failures.get();
      if (earlierFailures == MOST_FAILURES || !requests.isReady()) {
        return bySdk.get();
      }
      int status = 0;
      try {
        HttpExecuteResponse answer = requests.send(request);
        status = answer.httpResponse().statusCode();
        T result = reader.read(answer);
        hasWorked = true;
        return result;
      } catch (IOException | RuntimeException | LinkageError failure) {
        T result = bySdk.get();
        if (status != 404 && !FailureKind.ofStatus(status).isRetried()) {
          count(earlierFailures, failure);
        }
        return result;
      }
    }

    /** Concurrent calls count as one failure, because one outage fails them all. */
    private void count(int earlierFailures, Throwable failure) {
      if (!hasWorked
          && failures.compareAndSet(earlierFailures, earlierFailures + 1)
          && earlierFailures + 1 == MOST_FAILURES) {
        log.warn(
            "The fast path for {} does not work with AWS SDK {} and this store ({}). The SDK now makes these calls, which takes more CPU time.",
            name,
            VersionInfo.SDK_VERSION,
            Reasons.of(failure));
      }
    }
  }
}
