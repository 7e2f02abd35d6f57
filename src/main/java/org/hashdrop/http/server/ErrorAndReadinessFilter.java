package org.hashdrop.http.server;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** The outermost filter: refuses requests while routes are down, and sends every error response. */
final class ErrorAndReadinessFilter implements Filter {

  private final Transfers transfers;
  private final ErrorReports reports;
  private volatile boolean open;

  ErrorAndReadinessFilter(Transfers transfers, ErrorReports reports) {
    this.transfers = transfers;
    this.reports = reports;
  }

  @EventListener(ApplicationReadyEvent.class)
  @Order(Ordered.HIGHEST_PRECEDENCE)
  void open() {
    open = true;
  }

  /** Runs before Camel and Tomcat stop, since running uploads need both. */
  @EventListener(ContextClosedEvent.class)
  @Order(Ordered.HIGHEST_PRECEDENCE)
  void shut() throws InterruptedException {
    open = false;
    transfers.finishAll();
  }

  /** A filter of its own, so that its refusal can come after the CORS headers. */
  void refuseUnlessOpen(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (!open && !Call.rawPath((HttpServletRequest) request).startsWith("/actuator/")) {
      throw Problem.NOT_READY.because("The service is starting or stopping. Try again shortly.");
    }
    chain.doFilter(request, response);
  }

  @Override
  public void doFilter(ServletRequest anyRequest, ServletResponse anyResponse, FilterChain chain) {
    HttpServletRequest request = (HttpServletRequest) anyRequest;
    HttpServletResponse response = (HttpServletResponse) anyResponse;
    Transfer transfer = new Transfer(request, response, transfers);
    try {
      answer(request, response, chain, transfer);
    } catch (IOException clientLeft) {
      transfer.drop();
    } finally {
      transfer.close();
    }
  }

  private void answer(
      HttpServletRequest request,
      HttpServletResponse response,
      FilterChain chain,
      Transfer transfer)
      throws IOException {
    try {
      response.setHeader("X-Content-Type-Options", "nosniff");

      chain.doFilter(request, response);
      if (request.getAttribute(ProblemBody.ERROR) instanceof ProblemException fromRoute) {
        throw fromRoute;
      }
    } catch (ServletException | RuntimeException e) {
      ProblemException error = ProblemException.from(e);
      reports.report(request, error);
      if (transfer.isBodyBroken()) {
        // After a failed read Tomcat ignores what we write, and has its error valve answer instead.
        request.setAttribute(ProblemBody.ERROR, error);
      } else if (response.isCommitted()) {
        transfer.drop();
      } else {
        transfer.answerEarly();
        ProblemBody.send(request, response, error);
      }
    }
  }
}
