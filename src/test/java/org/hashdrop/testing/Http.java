package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A client for one service. Headers are given as name, value, name, value. */
public final class Http {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  private static final HttpClient HTTP2_CLIENT =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private static volatile Set<Integer> http2Ports = Set.of();

  private final int port;
  private final List<String> always;

  public Http(int port, String... always) {
    this.port = port;
    this.always = List.of(always);
  }

  /** Has every client speak HTTP/2 to these ports, and to no others. */
  public static void useHttp2On(Integer... ports) {
    http2Ports = Set.of(ports);
  }

  /** A client that sends {@code token} with each request. */
  public Http as(String token) {
    return new Http(port, "Authorization", "Bearer " + token);
  }

  public int port() {
    return port;
  }

  public URI uri(String path) {
    return URI.create("http://127.0.0.1:" + port + path);
  }

  /** Percent-encodes a name, keeping its slashes. */
  public static String encode(String name) {
    return URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("%2F", "/");
  }

  public Answer get(String path, String... headers) {
    return send("GET", path, BodyPublishers.noBody(), headers);
  }

  public Answer head(String path, String... headers) {
    return send("HEAD", path, BodyPublishers.noBody(), headers);
  }

  public Answer delete(String path, String... headers) {
    return send("DELETE", path, BodyPublishers.noBody(), headers);
  }

  public Answer put(String path, byte[] body, String... headers) {
    return send("PUT", path, body, headers);
  }

  /** Sends the body with no length. */
  public Answer putChunked(String path, InputStream body, String... headers) {
    return send("PUT", path, BodyPublishers.ofInputStream(() -> body), headers);
  }

  public Answer post(String path, Form form) {
    return send("POST", path, form.bytes(), "Content-Type", Form.TYPE);
  }

  public Answer send(String method, String path, byte[] body, String... headers) {
    return send(method, path, BodyPublishers.ofByteArray(body), headers);
  }

  public Answer send(String method, String path, BodyPublisher body, String... headers) {
    HttpResponse<byte[]> response =
        exchange(method, path, body, BodyHandlers.ofByteArray(), headers);
    return new Answer(response.statusCode(), response.headers().map(), response.body());
  }

  /** A GET whose body the caller reads and closes. */
  public HttpResponse<InputStream> stream(String path, String... headers) {
    return exchange("GET", path, BodyPublishers.noBody(), BodyHandlers.ofInputStream(), headers);
  }

  /** The value of a metric, summed over the series that start with {@code series}. */
  public double metric(String series) {
    return get("/actuator/prometheus")
        .is(200)
        .text()
        .lines()
        .filter(line -> line.startsWith(series))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  private <T> HttpResponse<T> exchange(
      String method, String path, BodyPublisher body, BodyHandler<T> handler, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(uri(path)).method(method, body).timeout(Duration.ofMinutes(3));
    List<String> all = Stream.concat(always.stream(), Stream.of(headers)).toList();
    for (int i = 0; i < all.size(); i += 2) {
      request.setHeader(all.get(i), all.get(i + 1));
    }
    try {
      if (!http2Ports.contains(port)) {
        return CLIENT.send(request.build(), handler);
      }
      // In clear text this client gets to HTTP/2 only by upgrading a request with no body.
      HttpResponse<Void> upgrade =
          HTTP2_CLIENT.send(
              HttpRequest.newBuilder(uri("/page/icon.svg")).build(), BodyHandlers.discarding());
      assertThat(upgrade.statusCode()).as("the request that upgrades").isEqualTo(200);
      HttpResponse<T> response = HTTP2_CLIENT.send(request.build(), handler);
      assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
      return response;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
