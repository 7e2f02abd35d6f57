package org.hashdrop.http.access;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import org.springframework.web.cors.CorsConfiguration;

/** Blocks cross-site requests from other sites' pages (CSRF), and handles CORS. */
final class OriginFilter implements Filter {
  private static final Pattern LOOPBACK_HOST =
      Pattern.compile(
          "(localhost\\.?|[\\w.-]+\\.localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d*)?",
          Pattern.CASE_INSENSITIVE);

  private static final String EXPOSED =
      "Location, Content-Location, ETag, Repr-Digest, Content-Range, Accept-Ranges, Content-Length, Content-Disposition, Retry-After, WWW-Authenticate, "
          + "Tus-Resumable, Tus-Version, Tus-Extension, Tus-Max-Size, Tus-Checksum-Algorithm, Upload-Offset, Upload-Length, Upload-Defer-Length, "
          + "Upload-Metadata, Upload-Expires, Upload-Concat";

  private final boolean localOnly;
  private final List<String> origins;
  private final CorsConfiguration named = new CorsConfiguration();

  OriginFilter(boolean localOnly, CorsSettings cors) {
    this.localOnly = localOnly;
    this.origins = cors.origins();
    named.setAllowedOriginPatterns(origins.stream().filter(origin -> !origin.equals("*")).toList());
  }

  @Override
  public void doFilter(ServletRequest anyRequest, ServletResponse anyResponse, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest request = (HttpServletRequest) anyRequest;
    HttpServletResponse response = (HttpServletResponse) anyResponse;
    refuseForeignHost(request);
    String origin = request.getHeader("Origin");
    boolean allowed = origin != null && allow(origin, response);
    if (!origins.isEmpty()) {
      response.addHeader("Vary", "Origin");
    }
    boolean preflight =
        origin != null
            && request.getMethod().equals("OPTIONS")
            && request.getHeader("Access-Control-Request-Method") != null;
    boolean reads =
        Set.of("GET", "HEAD", "OPTIONS").contains(request.getMethod())
            && request.getHeader("X-HTTP-Method-Override") == null;
    if (!allowed && (preflight || (!reads && isForeign(request)))) {
      throw Problem.FOREIGN_ORIGIN.because(
          "A page on "
              + Json.quote(origin)
              + " may not do this; add its origin to UPLOAD_CORS_ORIGINS.");
    }
    if (preflight) {
      answerPreflight(request, response);
    } else {
      chain.doFilter(request, response);
    }
  }

  /**
   * Blocks DNS rebinding: a hostile name that resolves to 127.0.0.1 would make its page
   * same-origin.
   */
  private void refuseForeignHost(HttpServletRequest request) {
    String host = hostOf(request);
    if (localOnly && host != null && !LOOPBACK_HOST.matcher(host).matches()) {
      throw Problem.FOREIGN_HOST.because(
          "With no access control set, only localhost is served. Set UPLOAD_AUTH_WRITE_TOKENS, or UPLOAD_AUTH_ANONYMOUS=true.");
    }
  }

  /**
   * HTTP/2 has no Host header; Tomcat takes the server's name from the :authority pseudo-header.
   */
  private static @Nullable String hostOf(HttpServletRequest request) {
    String header = request.getHeader("Host");
    return header == null && request.getProtocol().startsWith("HTTP/2")
        ? request.getServerName()
        : header;
  }

  private boolean allow(String origin, HttpServletResponse response) {
    if (named.checkOrigin(origin) != null) {
      response.setHeader("Access-Control-Allow-Origin", origin);
      response.setHeader("Access-Control-Allow-Credentials", "true");
    } else if (origins.contains("*")) {
      response.setHeader("Access-Control-Allow-Origin", "*");
    } else {
      return false;
    }
    response.setHeader("Access-Control-Expose-Headers", EXPOSED);
    return true;
  }

  /** Prefers Sec-Fetch-Site, which is correct behind any proxy. Older browsers send only Origin. */
  private static boolean isForeign(HttpServletRequest request) {
    String site = request.getHeader("Sec-Fetch-Site");
    if (site != null) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    String origin = request.getHeader("Origin");
    if (origin == null || hasHeaderOfScript(request, origin)) {
      return false;
    }
    String authority = origin.replaceFirst("^https?://", "");
    int port = request.getServerPort();
    return !authority.equalsIgnoreCase(request.getHeader("Host"))
        && !authority.equalsIgnoreCase(
            request.getServerName() + (port == 80 || port == 443 ? "" : ":" + port));
  }

  /**
   * A browser sends these headers to another origin only after a preflight, which we would have
   * refused. So the request comes from our own page, even if a proxy hides the host name. On HTTPS,
   * Sec-Fetch-Site has already decided this.
   */
  private static boolean hasHeaderOfScript(HttpServletRequest request, String origin) {
    return isFromScript(request)
        || (origin.startsWith("http://")
            && StringUtils.startsWithIgnoreCase(request.getHeader("Authorization"), "Bearer "));
  }

  /** Android's web views send this header with another value, and no preflight. */
  static boolean isFromScript(HttpServletRequest request) {
    return "XMLHttpRequest".equals(request.getHeader("X-Requested-With"));
  }

  private static void answerPreflight(HttpServletRequest request, HttpServletResponse response) {
    response.setStatus(204);
    response.setHeader(
        "Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS");
    response.setHeader(
        "Access-Control-Allow-Headers", request.getHeader("Access-Control-Request-Headers"));
    response.setHeader("Access-Control-Max-Age", "7200");
  }
}
