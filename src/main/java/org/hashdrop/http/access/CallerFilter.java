package org.hashdrop.http.access;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.security.Principal;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Policy;
import org.hashdrop.access.Right;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Transfer;

/**
 * Applies what depends on the authorized caller to every route: the referrer policy, the party in
 * the transfer queue, and access to health details.
 */
final class CallerFilter implements Filter {
  private final Policy policy;

  CallerFilter(Policy policy) {
    this.policy = policy;
  }

  @Override
  public void doFilter(ServletRequest anyRequest, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest request = (HttpServletRequest) anyRequest;
    Identity caller = policy.asJudged(Callers.current());
    if (caller.grant() != null) {
      ((HttpServletResponse) response).setHeader("Referrer-Policy", "no-referrer");
    }
    Transfer.queueWith(request, policy.partyOf(caller));
    boolean seesDetails =
        Call.rawPath(request).startsWith("/actuator/health") && caller.may(Right.READ);
    chain.doFilter(seesDetails ? withPrincipal(request, caller) : request, response);
  }

  /** Spring shows the details of health to whoever has a principal. */
  private static HttpServletRequest withPrincipal(HttpServletRequest request, Identity caller) {
    return new HttpServletRequestWrapper(request) {
      @Override
      public Principal getUserPrincipal() {
        return caller::id;
      }
    };
  }
}
