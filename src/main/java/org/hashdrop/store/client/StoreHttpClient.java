package org.hashdrop.store.client;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClientBuilder;
import org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManager;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.pool.PoolConcurrencyPolicy;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.memory.Payload;
import org.hashdrop.net.TlsWriteBatch;
import org.hashdrop.time.Ticker;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.ExecutableHttpRequest;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.SdkHttpResponse;

/**
 * Connects the SDK to Apache HttpClient. The SDK's own adapter has one read timeout for all calls,
 * although a copy may send nothing for minutes. It also has no timeout for a store that stops
 * reading.
 */
@Internal
public final class StoreHttpClient implements SdkHttpClient {
  /**
   * The memory budget and the transfer slots limit the callers, so the pool needs no tight limit.
   */
  private static final int CONNECTIONS = 8192;

  /** AWS closes a connection that has been idle for about 20 s. */
  private static final TimeValue KEEP_IDLE = TimeValue.ofSeconds(10);

  /**
   * Each connection has three such buffers. They are small because bodies bypass them, and because
   * each slow download keeps a connection open.
   */
  private static final int CONNECTION_BUFFER = 4 * Sizes.KIB;

  private static final int WRITE_SIZE = 64 * Sizes.KIB;

  private static final ThreadLocal<Duration> allowedSilence = new ThreadLocal<>();

  private final EarlyResponseDetector earlyResponses = new EarlyResponseDetector();
  private final LongAdder successes = new LongAdder();
  private final Duration timeout;
  private final PoolingHttpClientConnectionManager pool;
  private final CloseableHttpClient client;
  private final Set<Attempt> writing = ConcurrentHashMap.newKeySet();
  private final Ticker watchdog;

  public StoreHttpClient(
      Duration timeout,
      PoolingHttpClientConnectionManagerBuilder poolBuilder,
      HttpClientBuilder clientBuilder) {
    this.timeout = timeout;
    pool =
        poolBuilder
            .setConnectionFactory(
                ManagedHttpClientConnectionFactory.builder()
                    .responseOutOfOrderStrategy(earlyResponses)
                    .http1Config(Http1Config.custom().setBufferSize(CONNECTION_BUFFER).build())
                    .build())
            // The strict pool has a single lock, which is contended under heavy load.
            .setPoolConcurrencyPolicy(PoolConcurrencyPolicy.LAX)
            .setMaxConnTotal(CONNECTIONS)
            .setMaxConnPerRoute(CONNECTIONS)
            .setDefaultConnectionConfig(
                ConnectionConfig.custom()
                    .setConnectTimeout(Timeout.of(timeout.dividedBy(2)))
                    .build())
            .build();
    client = clientBuilder.setConnectionManager(pool).build();
    watchdog = new Ticker("store-watchdog", timeout.dividedBy(4), this::patrol);
  }

  /** How many calls the store has answered with a 2xx. */
  public long successes() {
    return successes.sum();
  }

  /** Runs {@code call} with {@code silence} as the read timeout of each of its requests. */
  public <T> T allowingSilence(Duration silence, Supplier<T> call) {
    allowedSilence.set(silence);
    try {
      return call.get();
    } finally {
      allowedSilence.remove();
    }
  }

  private void patrol() {
    writing.forEach(Attempt::abortIfStalled);
    pool.closeIdle(KEEP_IDLE);
  }

  @Override
  public ExecutableHttpRequest prepareRequest(HttpExecuteRequest request) {
    SdkHttpRequest signed = request.httpRequest();
    Attempt attempt = new Attempt(signed.method().name(), signed.getUri());
    signed.forEachHeader((name, values) -> values.forEach(value -> attempt.addHeader(name, value)));
    attempt.setBody(
        signed.firstMatchingHeader("Content-Length").map(Long::parseLong).orElse(0L),
        request.contentStreamProvider().orElse(null));
    return attempt;
  }

  /** Makes one attempt at a signed request, whose path and query are already encoded. */
  HttpExecuteResponse send(
      String method,
      URI server,
      String pathAndQuery,
      Map<String, String> headers,
      @Nullable Payload payload)
      throws IOException {
    Attempt attempt = new Attempt(method, server);
    attempt.request.setPath(pathAndQuery);
    headers.forEach(attempt::addHeader);
    attempt.setBody(payload == null ? 0 : payload.size(), payload == null ? null : payload::open);
    return attempt.call();
  }

  @Override
  public void close() {
    watchdog.close();
    client.close(CloseMode.IMMEDIATE);
  }

  private final class Attempt implements ExecutableHttpRequest {
    private final HttpHost host;
    private final HttpUriRequestBase request;
    private volatile long lastProgress;

    Attempt(String method, URI uri) {
      host = HttpHost.create(uri);
      request = new HttpUriRequestBase(method, uri);
    }

    /** Skips Content-Length, which the HTTP client adds itself. */
    void addHeader(String name, String value) {
      if (!name.equalsIgnoreCase("Content-Length")) {
        request.addHeader(name, value);
      }
    }

    void setBody(long length, @Nullable ContentStreamProvider content) {
      if (length > 0) {
        request.setEntity(
            new EntityTemplate(
                length, null, null, out -> write(requireNonNull(content), length, out)));
      }
      request.setConfig(
          RequestConfig.custom()
              .setResponseTimeout(answerTimeout(length))
              .setProtocolUpgradeEnabled(false)
              .build());
    }

    private Timeout answerTimeout(long length) {
      Duration allowed = allowedSilence.get();
      if (allowed != null) {
        return Timeout.of(allowed);
      }
      // The end of an S3 part is still in the socket's buffer when the wait for the response
      // starts.
      return Timeout.of(length > Sizes.MIB ? timeout.multipliedBy(3) : timeout);
    }

    private void write(ContentStreamProvider content, long length, OutputStream out)
        throws IOException {
      byte[] chunk =
          new byte[(int) Math.min(length, length > Sizes.MIB ? WRITE_SIZE : WRITE_SIZE / 4)];
      lastProgress = System.nanoTime();
      writing.add(this);
      TlsWriteBatch batch = new TlsWriteBatch();
      try (InputStream in = content.newStream()) {
        for (int count; (count = in.readNBytes(chunk, 0, chunk.length)) > 0; ) {
          batch.write(out, chunk, count);
          lastProgress = System.nanoTime();
        }
      } catch (ProblemException pieceUnreadable) {
        // Abort the request before its body is complete. The retry reads the swap object again.
        throw new IOException(pieceUnreadable.detail(), pieceUnreadable);
      } finally {
        writing.remove(this);
      }
    }

    /** A slow link frees the socket's buffer in large steps, hence three times the timeout. */
    void abortIfStalled() {
      if (System.nanoTime() - lastProgress > 3 * timeout.toNanos()) {
        abort();
      }
    }

    @Override
    public HttpExecuteResponse call() throws IOException {
      try {
        ClassicHttpResponse response = client.executeOpen(host, request, null);
        earlyResponses.noteAnswer();
        return answer(response);
      } catch (IOException | IllegalStateException e) {
        if (request.getEntity() != null) {
          earlyResponses.noteBreak();
        }
        // If the store restarted, the idle connections are dead too and would use up the retries.
        pool.closeIdle(TimeValue.ZERO_MILLISECONDS);
        throw new IOException(e.getMessage(), e);
      }
    }

    private HttpExecuteResponse answer(ClassicHttpResponse response) throws IOException {
      SdkHttpResponse.Builder head =
          SdkHttpResponse.builder()
              .statusCode(response.getCode())
              .statusText(response.getReasonPhrase());
      for (Header header : response.getHeaders()) {
        head.appendHeader(header.getName(), header.getValue());
      }
      if (response.getCode() / 100 == 2) {
        successes.increment();
      }
      HttpEntity body = response.getEntity();
      return HttpExecuteResponse.builder()
          .response(head.build())
          .responseBody(body == null ? null : AbortableInputStream.create(content(body), this))
          .build();
    }

    /**
     * Skips leading whitespace. A store sends it to keep a slow response alive, but XML forbids it
     * before the declaration.
     */
    private InputStream content(HttpEntity body) throws IOException {
      if (allowedSilence.get() == null) {
        return body.getContent();
      }
      PushbackInputStream rest = new PushbackInputStream(body.getContent());
      int first = rest.read();
      while (Character.isWhitespace(first)) {
        first = rest.read();
      }
      if (first >= 0) {
        rest.unread(first);
      }
      return rest;
    }

    @Override
    public void abort() {
      request.abort();
    }
  }
}
