package org.hashdrop.net;

import com.google.common.base.Suppliers;
import com.google.common.net.InetAddresses;
import java.math.BigInteger;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.hc.core5.http.HttpHost;

/**
 * Chooses the proxy for a host: from UPLOAD_NETWORK_PROXY, else from HTTPS_PROXY or HTTP_PROXY,
 * else from Java's system properties.
 */
final class Proxies {
  private final Map<String, Supplier<ProxyUrl>> byScheme = new HashMap<>();
  private final List<String> exceptions;
  private final Map<HttpHost, Boolean> isException = new ConcurrentHashMap<>();

  Proxies(NetworkSettings settings, Map<String, String> variables) {
    ProxyUrl ours =
        settings.proxy().isEmpty()
            ? null
            : ProxyUrl.parse(settings.proxy(), "UPLOAD_NETWORK_PROXY");
    for (String scheme : List.of("http", "https")) {
      String name = scheme + "_proxy";
      String url = either(variables, name);
      if (ours != null) {
        byScheme.put(scheme, () -> ours);
      } else if (!url.isBlank()) {
        // The variable may be meant for other programs, so it is validated only when it is needed.
        byScheme.put(
            scheme, Suppliers.memoize(() -> ProxyUrl.parse(url, name.toUpperCase(Locale.ROOT))));
      }
    }
    String listed =
        settings.noProxy().isEmpty()
            ? either(variables, "no_proxy")
            : String.join(",", settings.noProxy());
    exceptions = List.of(listed.toLowerCase(Locale.ROOT).split("[,\\s]+", -1));
  }

  private static String either(Map<String, String> variables, String name) {
    return variables.getOrDefault(name, variables.getOrDefault(name.toUpperCase(Locale.ROOT), ""));
  }

  Optional<ProxyUrl> of(HttpHost target) {
    if (isException.computeIfAbsent(
        target, host -> exceptions.stream().anyMatch(entry -> covers(entry, host)))) {
      return Optional.empty();
    }
    Supplier<ProxyUrl> given = byScheme.get(target.getSchemeName());
    return given == null ? byJavasFlags(target) : Optional.of(given.get());
  }

  private static boolean covers(String entry, HttpHost target) {
    String host = target.getHostName().toLowerCase(Locale.ROOT).replace("[", "").replace("]", "");
    if (entry.matches("[0-9a-f.:]+/\\d{1,3}")) {
      return InetAddresses.isInetAddress(host) && isInNetwork(entry, host);
    }
    String domain =
        entry.replaceFirst("^\\*?\\.", "").replaceFirst(":" + target.getPort() + "$", "");
    return entry.equals("*") || (!domain.isEmpty() && ("." + host).endsWith("." + domain));
  }

  private static boolean isInNetwork(String cidr, String host) {
    String[] parts = cidr.split("/", 2);
    if (!InetAddresses.isInetAddress(parts[0])) {
      return false;
    }
    byte[] network = InetAddresses.forString(parts[0]).getAddress();
    byte[] address = InetAddresses.forString(host).getAddress();
    int free = Math.max(0, network.length * Byte.SIZE - Integer.parseInt(parts[1]));
    return network.length == address.length
        && new BigInteger(1, network).xor(new BigInteger(1, address)).bitLength() <= free;
  }

  private static Optional<ProxyUrl> byJavasFlags(HttpHost target) {
    // A URI has no host if the name holds an underscore.
    URI uri = URI.create(target.toURI().replace('_', '-'));
    if (!(ProxySelector.getDefault().select(uri).get(0).address()
        instanceof InetSocketAddress proxy)) {
      return Optional.empty();
    }
    String scheme = target.getSchemeName();
    return Optional.of(
        new ProxyUrl(
            new HttpHost("http", proxy.getHostString(), proxy.getPort()),
            System.getProperty(scheme + ".proxyUser", ""),
            System.getProperty(scheme + ".proxyPassword", "")));
  }
}
