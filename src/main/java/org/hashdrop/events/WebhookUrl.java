package org.hashdrop.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URL;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hc.core5.http.HttpHost;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;

/**
 * A webhook's URL as it was typed. It is parsed here because Camel would treat its query as
 * endpoint options, and {@link URI} refuses host names with an underscore, which containers often
 * have.
 *
 * @param target the path and query
 * @param authorization the Authorization header built from the URL's user-info
 */
record WebhookUrl(HttpHost host, String target, @Nullable String authorization) {
  private static final Pattern URL =
      Pattern.compile(
          "(?is)(https?)://(?:([^/?#]*)@)?([\\w.-]+|\\[[0-9a-f:.]+])(?::(\\d{1,5}))?([/?][^#]*)?(?:#.*)?");
  private static final Pattern STRAY_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");
  private static final Pattern NOT_FOR_THE_WIRE = Pattern.compile("[^!-~]+|[\"<>\\\\^`{|}]");

  static boolean isMeantBy(String uri) {
    return uri.matches("(?is)https?:.*");
  }

  static WebhookUrl parse(String text) {
    Matcher url = URL.matcher(STRAY_PERCENT.matcher(text).replaceAll("%25"));
    SetupException.require(
        url.matches() && (url.group(4) == null || Integer.parseInt(url.group(4)) <= 65_535),
        "UPLOAD_EVENTS_URI is not a URL such as https://host:8443/path; in a password, write / as %2F, ? as %3F and # as %23.");
    String target = escape(requireNonNullElse(url.group(5), ""));
    return new WebhookUrl(
        new HttpHost(
            url.group(1),
            url.group(3).replaceAll("[\\[\\]]", ""),
            url.group(4) == null ? -1 : Integer.parseInt(url.group(4))),
        target.startsWith("/") ? target : "/" + target,
        url.group(2) == null ? null : basic(url.group(2)));
  }

  private static String escape(String target) {
    HexFormat percent = HexFormat.of().withPrefix("%").withUpperCase();
    return NOT_FOR_THE_WIRE
        .matcher(target)
        .replaceAll(found -> percent.formatHex(found.group().getBytes(UTF_8)));
  }

  private static String basic(String userInfo) {
    String pair = userInfo.contains(":") ? userInfo : userInfo + ":";
    String decoded = URLDecoder.decode(pair.replace("+", "%2B"), UTF_8);
    return "Basic " + Base64.getEncoder().encodeToString(decoded.getBytes(UTF_8));
  }

  /** Returns only the scheme, host and port, since the path, query and user-info may be secrets. */
  @Override
  public String toString() {
    return host.toURI();
  }
}
