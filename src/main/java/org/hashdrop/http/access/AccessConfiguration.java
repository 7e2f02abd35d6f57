package org.hashdrop.http.access;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.SetupException;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationConverter;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationFilter;
import org.springframework.security.web.DefaultSecurityFilterChain;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.security.web.access.ExceptionTranslationFilter;
import org.springframework.security.web.access.intercept.AuthorizationFilter;
import org.springframework.security.web.authentication.AnonymousAuthenticationFilter;
import org.springframework.security.web.firewall.DefaultHttpFirewall;
import org.springframework.security.web.savedrequest.NullRequestCache;
import org.springframework.security.web.util.matcher.AnyRequestMatcher;

/** Spring Security's filters, assembled by hand: the API has no sessions, cookies or login page. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication
class AccessConfiguration {
  @Bean
  AccessPolicy accessPolicy(AuthSettings settings, ServerProperties server) {
    InetAddress address = server.getAddress();
    boolean onLoopback = address != null && address.isLoopbackAddress();
    SetupException.require(
        onLoopback || !settings.isLocalOnly(),
        "HOST is not a loopback address, so others could upload and read; set UPLOAD_AUTH_WRITE_TOKENS, or UPLOAD_AUTH_ANONYMOUS=true if that is what you want.");
    // Anonymous mode on loopback usually means a proxy in front, and so strangers too.
    return new AccessPolicy(settings, onLoopback && !settings.anonymous());
  }

  @Bean
  FilterRegistrationBean<Filter> originFilter(AuthSettings auth, CorsSettings cors) {
    return ordered(new OriginFilter(auth.isLocalOnly(), cors), 3);
  }

  @Bean
  FilterRegistrationBean<Filter> securityFilters(AuthSettings settings, AccessPolicy policy) {
    List<Filter> filters = new ArrayList<>();
    if (settings.hasCredentials()) {
      filters.add(authentication(settings));
    }
    filters.add(new AnonymousAuthenticationFilter("hashdrop"));
    ExceptionTranslationFilter refusals =
        new ExceptionTranslationFilter(
            (request, response, cause) ->
                refuse(request, response, policy.refusal(Caller.ANONYMOUS, request)),
            new NullRequestCache());

    refusals.setAccessDeniedHandler(
        (request, response, cause) ->
            refuse(request, response, policy.refusal(Caller.current(), request)));
    filters.add(refusals);
    filters.add(
        new AuthorizationFilter(
            (who, request) ->
                new AuthorizationDecision(policy.allows(Caller.of(who.get()), request))));

    FilterChainProxy chain =
        new FilterChainProxy(new DefaultSecurityFilterChain(AnyRequestMatcher.INSTANCE, filters));
    // The strict firewall refuses "%", ";" and backslashes, which are ordinary in file names.
    DefaultHttpFirewall firewall = new DefaultHttpFirewall();
    firewall.setAllowUrlEncodedSlash(true);
    chain.setFirewall(firewall);
    return ordered(chain, 4);
  }

  private static Filter authentication(AuthSettings settings) {
    BearerTokenAuthenticationConverter tokens = new BearerTokenAuthenticationConverter();
    tokens.setBearerTokenResolver(Credentials::presented);
    BearerTokenAuthenticationFilter filter =
        new BearerTokenAuthenticationFilter(new Credentials(settings), tokens);
    filter.setAuthenticationFailureHandler(
        (request, response, cause) ->
            refuse(
                request,
                response,
                Problem.UNAUTHENTICATED.because(
                    "The token is unknown or has expired; send a valid one.")));
    return filter;
  }

  private static void refuse(
      HttpServletRequest request, HttpServletResponse response, ProblemException refusal) {
    if (refusal.problem() == Problem.UNAUTHENTICATED) {
      response.addHeader("WWW-Authenticate", "Bearer realm=\"hashdrop\"");
      // A Basic challenge to a page's script would open the browser's own password dialog.
      if (!"empty".equals(request.getHeader("Sec-Fetch-Dest"))
          && request.getHeader("X-Requested-With") == null) {
        response.addHeader("WWW-Authenticate", "Basic realm=\"hashdrop\", charset=\"UTF-8\"");
      }
    }
    throw refusal;
  }

  private static FilterRegistrationBean<Filter> ordered(Filter filter, int place) {
    FilterRegistrationBean<Filter> registration = new FilterRegistrationBean<>(filter);
    registration.setOrder(Ordered.HIGHEST_PRECEDENCE + place);
    return registration;
  }
}
