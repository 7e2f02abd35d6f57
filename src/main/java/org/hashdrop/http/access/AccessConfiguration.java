package org.hashdrop.http.access;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.hashdrop.access.AccessMode;
import org.hashdrop.access.ClosedGrants;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Policy;
import org.hashdrop.access.Tokens;
import org.hashdrop.activity.Activity;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.http.server.CallEngine;
import org.hashdrop.ingest.Admission;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.trail.Trail;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.boot.web.servlet.FilterRegistration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationConverter;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationFilter;
import org.springframework.security.web.AuthenticationEntryPoint;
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
  static final String BEARER_CHALLENGE = "Bearer realm=\"hashdrop\"";

  @Bean
  AccessMode accessMode(AuthSettings settings, Inboxes inboxes, ServerProperties server) {
    InetAddress address = server.getAddress();
    return settings.mode(inboxes, address != null && address.isLoopbackAddress());
  }

  @Bean
  Policy callerPolicy(AccessMode mode, Inboxes inboxes) {
    return new Policy(mode, inboxes);
  }

  @Bean
  Tokens configuredTokens(AuthSettings settings, Inboxes inboxes) {
    return new Tokens(
        settings.readTokens(), settings.writeTokens(), settings.adminTokens(), inboxes);
  }

  @Bean
  AccessPolicy accessPolicy(Policy policy, CallEngine engine) {
    return new AccessPolicy(policy, engine);
  }

  @Bean
  GrantRequests grantRequests(
      Policy policy, AuthSettings settings, ClosedGrants closed, Activity activity) {
    return new GrantRequests(policy, new GrantKeys(settings), closed, activity);
  }

  @Bean
  CallerDescription callerDescription(
      AccessPolicy access, Policy policy, AuthSettings settings, Admission admission, Trail trail) {
    return new CallerDescription(access, policy, new GrantKeys(settings), admission, trail);
  }

  @Bean
  @FilterRegistration(order = Ordered.HIGHEST_PRECEDENCE + 3)
  Filter originFilter(AccessMode mode, CorsSettings cors) {
    return new OriginFilter(mode.localOnly(), cors);
  }

  @Bean
  @FilterRegistration(order = Ordered.HIGHEST_PRECEDENCE + 4)
  Filter securityFilters(
      AuthSettings settings,
      Inboxes inboxes,
      Tokens tokens,
      IssuerKeys issuerKeys,
      ClosedGrants closed,
      AccessMode mode,
      AccessPolicy access,
      Policy policy) {
    List<Filter> filters = new ArrayList<>();
    if (mode.hasCredentials()) {
      IssuerTokens issuer =
          settings.issuer().isEmpty() ? null : new IssuerTokens(settings, inboxes, issuerKeys);
      filters.add(
          authentication(
              new Credentials(settings, inboxes, tokens, new GrantKeys(settings), closed, issuer)));
    }
    filters.add(new AnonymousAuthenticationFilter("hashdrop"));
    ExceptionTranslationFilter refusals =
        new ExceptionTranslationFilter(
            (request, response, cause) ->
                refuse(request, response, access.refusal(Identity.ANONYMOUS, request)),
            new NullRequestCache());

    refusals.setAccessDeniedHandler(
        (request, response, cause) ->
            refuse(request, response, access.refusal(Callers.current(), request)));
    filters.add(refusals);
    filters.add(
        new AuthorizationFilter(
            (who, request) ->
                new AuthorizationDecision(access.allows(Callers.of(who.get()), request))));

    filters.add(new CallerFilter(policy));
    FilterChainProxy chain =
        new FilterChainProxy(new DefaultSecurityFilterChain(AnyRequestMatcher.INSTANCE, filters));
    // The strict firewall refuses "%", ";" and backslashes, which are ordinary in file names.
    DefaultHttpFirewall firewall = new DefaultHttpFirewall();
    firewall.setAllowUrlEncodedSlash(true);
    chain.setFirewall(firewall);
    return chain;
  }

  private static Filter authentication(Credentials credentials) {
    BearerTokenAuthenticationConverter tokens = new BearerTokenAuthenticationConverter();
    tokens.setBearerTokenResolver(credentials::presented);
    BearerTokenAuthenticationFilter filter =
        new BearerTokenAuthenticationFilter(credentials, tokens);
    AuthenticationEntryPoint refusal =
        (request, response, cause) ->
            refuse(
                request,
                response,
                Problem.UNAUTHENTICATED.because(
                    requireNonNullElse(cause.getMessage(), InvalidToken.UNKNOWN)));
    filter.setAuthenticationEntryPoint(refusal);
    filter.setAuthenticationFailureHandler(refusal::commence);
    return filter;
  }

  private static void refuse(
      HttpServletRequest request, HttpServletResponse response, ProblemException refusal) {
    if (refusal.problem() == Problem.UNAUTHENTICATED) {
      response.addHeader("WWW-Authenticate", BEARER_CHALLENGE);
      // A Basic challenge to a page's script would open the browser's own password dialog.
      if (!"empty".equals(request.getHeader("Sec-Fetch-Dest"))
          && request.getHeader("X-Requested-With") == null
          && Credentials.grantInUrl(request) == null) {
        response.addHeader("WWW-Authenticate", "Basic realm=\"hashdrop\", charset=\"UTF-8\"");
      }
    }
    throw refusal;
  }
}
