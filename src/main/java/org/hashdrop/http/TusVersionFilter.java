package org.hashdrop.http;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.hashdrop.http.server.Call;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/**
 * tus requires its version header on every response, even on a refusal that never reaches the
 * route.
 */
@HttpComponent
@Order(Ordered.HIGHEST_PRECEDENCE + 1)
final class TusVersionFilter implements Filter {
  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if ((Call.rawPath((HttpServletRequest) request) + "/").startsWith("/tus/")) {
      ((HttpServletResponse) response).setHeader("Tus-Resumable", TusProtocol.VERSION);
    }
    chain.doFilter(request, response);
  }
}
