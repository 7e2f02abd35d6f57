package org.hashdrop.net;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.apache.hc.client5.http.DnsResolver;
import org.apache.hc.client5.http.SchemePortResolver;
import org.apache.hc.client5.http.auth.UsernamePasswordCredentials;
import org.apache.hc.client5.http.classic.ExecChain;
import org.apache.hc.client5.http.impl.classic.HttpClientBuilder;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.DefaultHttpClientConnectionOperator;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.impl.routing.DefaultRoutePlanner;
import org.apache.hc.client5.http.io.HttpClientConnectionOperator;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.client5.http.ssl.TlsSocketStrategy;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Creates builders for Apache HTTP clients that use the configured certificates and proxy. */
@Internal
@Component
public final class Outbound {
  private final Proxies proxies;
  private final @Nullable SSLContext tls;

  Outbound(NetworkSettings settings) {
    proxies = new Proxies(settings, System.getenv());
    boolean own = !settings.caFile().isEmpty();
    String pem =
        own ? settings.caFile() : System.getenv().getOrDefault("AWS_CA_BUNDLE", "").strip();
    try {
      tls = pem.isEmpty() ? null : Trust.besideJavasOwn(pem);
    } catch (GeneralSecurityException | IOException e) {
      throw new SetupException(
          (own ? "UPLOAD_NETWORK_CA_FILE" : "AWS_CA_BUNDLE")
              + " must name a readable file of certificates in PEM form.",
          e);
    }
  }

  public PoolingHttpClientConnectionManagerBuilder pool() {
    // Loading Java's certificates takes a tenth of a second, so it is done only when TLS is used.
    Supplier<TlsSocketStrategy> secure =
        Suppliers.memoize(
            () ->
                tls == null
                    ? DefaultClientTlsStrategy.createSystemDefault()
                    : new DefaultClientTlsStrategy(tls));
    return new PoolingHttpClientConnectionManagerBuilder() {
      @Override
      protected HttpClientConnectionOperator createConnectionOperator(
          SchemePortResolver ports, DnsResolver names, TlsSocketStrategy strategy) {
        return new DefaultHttpClientConnectionOperator(
            SocketUnderTls::create,
            ports,
            names,
            scheme -> scheme.equalsIgnoreCase("https") ? strategy : null);
      }
    }.useSystemProperties()
        .setTlsSocketStrategy(
            (socket, host, port, attachment, context) -> {
              if (socket instanceof SocketUnderTls below) {
                below.beginTls();
              }
              return secure.get().upgrade(socket, host, port, attachment, context);
            });
  }

  /** A client that uses no proxy, and does not retry, follow a redirect or keep a cookie. */
  public static HttpClientBuilder directClient() {
    return plainClient().disableRedirectHandling();
  }

  public HttpClientBuilder client() {
    return followingRedirects().disableRedirectHandling();
  }

  private static HttpClientBuilder plainClient() {
    return HttpClients.custom()
        .setUserAgent("Hashdrop")
        .disableAutomaticRetries()
        .disableContentCompression()
        .disableCookieManagement()
        .disableAuthCaching()
        .disableConnectionState();
  }

  public HttpClientBuilder followingRedirects() {

    Map<HttpHost, ProxyUrl> used = new ConcurrentHashMap<>();
    return plainClient()
        .setRoutePlanner(
            new DefaultRoutePlanner(null) {
              @Override
              protected @Nullable HttpHost determineProxy(HttpHost target, HttpContext context)
                  throws HttpException {
                try {
                  Optional<ProxyUrl> proxy = proxies.of(target);
                  proxy.ifPresent(chosen -> used.put(chosen.host(), chosen));
                  return proxy.map(ProxyUrl::host).orElse(null);
                } catch (SetupException unusable) {
                  throw new HttpException("no usable proxy", unusable);
                }
              }
            })
        .setDefaultCredentialsProvider(
            (scope, context) ->
                login(used.get(new HttpHost("http", scope.getHost(), scope.getPort()))))
        .addExecInterceptorFirst(
            "proxy",
            (request, scope, chain) -> {
              HttpHost proxy = scope.route.getProxyHost();
              return proxy == null
                  ? chain.proceed(request, scope)
                  : through(requireNonNull(used.get(proxy)), request, scope, chain);
            });
  }

  private static @Nullable UsernamePasswordCredentials login(@Nullable ProxyUrl proxy) {
    return proxy == null || proxy.user().isEmpty()
        ? null
        : new UsernamePasswordCredentials(proxy.user(), proxy.password().toCharArray());
  }

  /**
   * Sends a request through a proxy. The proxy's own error responses must not be mistaken for
   * responses of the server behind it.
   */
  private static ClassicHttpResponse through(
      ProxyUrl proxy, ClassicHttpRequest request, ExecChain.Scope scope, ExecChain chain)
      throws IOException, HttpException {
    boolean tunnelled = scope.route.isTunnelled();
    if (!tunnelled && !proxy.user().isEmpty()) {
      // Waiting for a 407 challenge would send each body twice.
      request.setHeader("Proxy-Authorization", proxy.authorization());
    }
    ClassicHttpResponse response = chain.proceed(request, scope);
    if (response.getCode() == 407 || (tunnelled && scope.clientContext.getSSLSession() == null)) {
      response.close();
      throw new ProxyRefusal(proxy, response.getCode());
    }
    return response;
  }
}
