package org.hashdrop.events;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.hc.client5.http.ClientProtocolException;
import org.apache.hc.client5.http.classic.ExecChain;
import org.apache.hc.client5.http.classic.methods.HttpOptions;
import org.apache.hc.client5.http.classic.methods.HttpPost;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.ChainElement;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.Timeout;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.net.Diagnosis;
import org.hashdrop.net.FailureKind;
import org.hashdrop.net.Outbound;
import org.hashdrop.settings.SetupCheck;
import org.jspecify.annotations.Nullable;

/** Posts each event to a URL. Only a 2xx response is a success, and redirects are not followed. */
final class Webhook implements Receiver {
  private static final Set<Integer> DOWN = Set.of(408, 429, 502, 503, 504);

  private final WebhookUrl url;
  private final @Nullable WebhookSigner signer;
  private final Duration timeout;
  private final CloseableHttpClient client;

  Webhook(EventSettings settings, Outbound outbound) {
    url = WebhookUrl.parse(settings.uri());
    signer = settings.secret().isEmpty() ? null : new WebhookSigner(settings.secret());
    timeout = settings.timeout();
    ConnectionConfig patience =
        ConnectionConfig.custom()
            .setConnectTimeout(Timeout.of(timeout))
            .setSocketTimeout(Timeout.of(timeout))
            .build();
    client =
        outbound
            .client()
            .setConnectionManager(
                outbound
                    .pool()
                    .setMaxConnTotal(settings.concurrency())
                    .setMaxConnPerRoute(settings.concurrency())
                    .setDefaultConnectionConfig(patience)
                    .build())
            .addExecInterceptorAfter(
                ChainElement.CONNECT.name(), "check", Webhook::stopIfOnlyChecking)
            .build();
  }

  private static ClassicHttpResponse stopIfOnlyChecking(
      ClassicHttpRequest request, ExecChain.Scope scope, ExecChain chain)
      throws IOException, HttpException {
    if (request.getMethod().equals("POST")) {
      return chain.proceed(request, scope);
    }
    scope.execRuntime.discardEndpoint();
    throw new Reached();
  }

  /** Ends a connection test as soon as the connection is established. */
  private static final class Reached extends IOException {
    private static final long serialVersionUID = 1L;
  }

  @Override
  public void check(SetupCheck.Report report, String setting) {
    report.attempt(
        "webhook " + url + ": connect",
        () -> {
          try {
            client.executeOpen(url.host(), new HttpOptions("/"), null).close();
          } catch (Reached expected) {
            // No request has been sent.
          } catch (IOException e) {
            throw new SetupException(
                "It cannot be reached ["
                    + Diagnosis.of(e)
                    + "]; check "
                    + setting
                    + " and the network.",
                e);
          }
        });
  }

  @Override
  public void send(Announcement event) throws NotAccepted {
    HttpPost request = request(event);
    // A socket timeout alone would let a receiver trickle its response forever.
    CompletableFuture<Boolean> answered = new CompletableFuture<>();
    var unused =
        answered
            .orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
            .exceptionally(late -> request.cancel());
    int status = 0;
    try (ClassicHttpResponse response = client.executeOpen(url.host(), request, null)) {
      status = response.getCode();
      EntityUtils.consume(response.getEntity());
    } catch (IOException | IllegalStateException e) {
      if (status == 0) {
        throw new NotAccepted(url + " did not respond [" + describe(request, e) + "]", true);
      }
    } finally {
      answered.complete(true);
    }
    if (status / 100 != 2) {
      throw new NotAccepted(
          url + " answered " + status + " [" + FailureKind.ofStatus(status) + "]",
          DOWN.contains(status));
    }
  }

  /**
   * Describes a failure. A protocol error's own message is not used, because it may quote the
   * response, which may echo the request.
   */
  private Diagnosis describe(HttpPost request, Exception failure) {
    if (request.isCancelled() || failure instanceof InterruptedIOException) {
      return new Diagnosis(FailureKind.AWAY, "waited " + timeout.toMillis() + " ms");
    }
    return failure instanceof ClientProtocolException
        ? new Diagnosis(FailureKind.MISCONFIGURED, "its response is not HTTP")
        : Diagnosis.of(failure);
  }

  private HttpPost request(Announcement event) {
    byte[] body = Json.bytes(event);
    long now = Instant.now().getEpochSecond();
    HttpPost request = new HttpPost("/");
    request.setPath(url.target());
    request.setEntity(new ByteArrayEntity(body, null));
    request.setHeader("Content-Type", Event.MEDIA_TYPE);
    request.setHeader("webhook-id", event.id());
    request.setHeader("webhook-timestamp", now);
    if (signer != null) {
      request.setHeader("webhook-signature", signer.sign(event.id(), now, body));
    }
    if (url.authorization() != null) {
      request.setHeader("Authorization", url.authorization());
    }
    return request;
  }

  @Override
  public void close() {
    client.close(CloseMode.IMMEDIATE);
  }
}
