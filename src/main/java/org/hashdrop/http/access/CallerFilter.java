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
import org.hashdrop.http.access.Caller.Right;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Transfer;

/** Does what follows from who an admitted caller is, for every route alike. */
final class CallerFilter implements Filter {
  private final AccessPolicy policy;

  CallerFilter(AccessPolicy policy) {
    this.policy = policy;
  }

  @Override
  public void doFilter(ServletRequest anyRequest, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest request = (HttpServletRequest) anyRequest;
    Caller caller = policy.asJudged(Caller.current());
    if (caller.grant() != null) {
      ((HttpServletResponse) response).setHeader("Referrer-Policy", "no-referrer");
    }
    Transfer.queueWith(request, policy.partyOf(caller));
    boolean seesDetails =
        Call.rawPath(request).startsWith("/actuator/health") && caller.may(Right.READ);
    chain.doFilter(seesDetails ? withPrincipal(request, caller) : request, response);
  }

  /** Spring shows the details of health to whoever has a principal. */
  private static HttpServletRequest withPrincipal(HttpServletRequest request, Caller caller) {
    return new HttpServletRequestWrapper(request) {
      @Override
      public Principal getUserPrincipal() {
        return caller::id;
      }
    };
  }
}
