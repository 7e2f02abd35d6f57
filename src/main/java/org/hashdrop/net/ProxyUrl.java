package org.hashdrop.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URL;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hc.core5.http.HttpHost;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** A forward proxy. Its {@code toString} omits the password. */
record ProxyUrl(HttpHost host, String user, String password) {
  private static final Pattern URL =
      Pattern.compile(
          "(?i)(?:http://)?(?:([^:/]*)(?::(.*))?@)?([\\w.-]+|\\[[0-9a-f:.]+])(?::(\\d{1,5}))?/?");

  /**
   * Parses a proxy URL. Errors name {@code variable} and omit the text, which may have a password.
   */
  static ProxyUrl parse(String text, String variable) {
    Matcher url = URL.matcher(text.strip());
    SetupException.require(
        url.matches(), variable + " must be a URL such as http://user:password@proxy:3128.");
    return new ProxyUrl(
        new HttpHost(
            "http",
            url.group(3).replaceAll("[\\[\\]]", ""),
            url.group(4) == null ? 80 : Integer.parseInt(url.group(4))),
        decode(url.group(1)),
        decode(url.group(2)));
  }

  private static String decode(@Nullable String part) {
    return StringUtils.uriDecode(
        requireNonNullElse(part, "").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
  }

  String authorization() {
    return "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
  }

  @Override
  public String toString() {
    return host.toHostString();
  }
}
