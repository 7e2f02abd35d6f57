package org.hashdrop.http.server;

import com.google.common.base.Throwables;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.URISyntaxException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.component.platform.http.PlatformHttpEndpoint;
import org.apache.camel.component.platform.http.springboot.PlatformHttpMessage;
import org.apache.camel.component.platform.http.springboot.SpringBootPlatformHttpConsumer;
import org.hashdrop.activity.Actor;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.queue.TransferQueue;
import org.jspecify.annotations.Nullable;

/**
 * Serves a user's {@code platform-http} route with Camel's own binding, except that a large body is
 * left unread, and that our receipts and errors are sent as on our own routes.
 */
final class UserRouteConsumer extends SpringBootPlatformHttpConsumer {
  private static final String REQUEST = "CamelHashdropRequest";

  private final Transfers transfers;
  private final ServletContainer server;

  UserRouteConsumer(
      PlatformHttpEndpoint endpoint,
      Processor route,
      Transfers transfers,
      ServletContainer server) {
    super(endpoint, exchange -> route.process(withBody(exchange)), Runnable::run);
    this.transfers = transfers;
    this.server = server;
  }

  /** Returns null, which tells Spring that the request has been answered. */
  @Override
  public @Nullable CompletableFuture<Void> service(
      HttpServletRequest request, HttpServletResponse response) {
    Transfer transfer = Transfer.of(request);
    try (HeldBodies.Share share = transfers.heldBodies().new Share()) {
      request.setAttribute(UserRouteBody.SHARE, share);
      if (UserRouteBody.isLarge(request)) {
        transfers.queue().enter(transfer, TransferQueue.Kind.LONG);
      }
      handleService(new RequestWithBody(request, UserRouteBody.forBinding(request)), response);
    } catch (Exception e) {
      request.setAttribute(ProblemBody.ERROR, explained(request, e));
    } finally {
      transfers.queue().leave(transfer);
    }
    return null;
  }

  /** A route's own failures do not come here, only those of reading the request. */
  private ProblemException explained(HttpServletRequest request, Exception failure) {
    Throwable cause = Throwables.getRootCause(failure);
    boolean undecodable =
        !UserRouteBody.isBare(request)
            && Transfer.of(request).declaredLength() != 0
            && (cause instanceof IllegalArgumentException || cause instanceof URISyntaxException);
    return server
        .problemWithForm(failure)
        .or(() -> undecodable ? Optional.of(Problem.BAD_FORM) : Optional.empty())
        .map(
            problem ->
                problem.because(
                    "The form cannot be read. To send a file, use PUT (curl -T file), or give its own Content-Type.",
                    failure))
        .orElseGet(() -> ProblemException.from(failure));
  }

  private static Exchange withBody(Exchange exchange) throws IOException {
    HttpServletRequest request = ((PlatformHttpMessage) exchange.getIn()).getRequest();
    exchange.setProperty(REQUEST, request);
    exchange.setProperty(Actor.PROPERTY, Requester.of(request).actor());
    UserRouteBody.attach(request, exchange);
    return exchange;
  }

  @Override
  protected void afterProcess(HttpServletResponse response, Exchange exchange) throws Exception {
    HttpServletRequest request = exchange.getProperty(REQUEST, HttpServletRequest.class);
    ProblemException ours = exchange.getException(ProblemException.class);
    if (request != null && ours != null) {
      request.setAttribute(ProblemBody.ERROR, ours);
      doneUoW(exchange);
      releaseExchange(exchange, false);
      return;
    }
    Message answer = exchange.getMessage();
    if (answer.getBody() instanceof Receipt) {
      // Camel copies request headers to the response, but these describe the file and not the
      // receipt.
      Stream.of(exchange.getIn(), answer)
          .forEach(
              message ->
                  message.removeHeaders("(?i)content-(encoding|range|md5|disposition)|.*digest"));
      answer.getHeaders().putIfAbsent(Exchange.CONTENT_TYPE, "application/json");
    }
    if (request != null
        && UserRouteBody.isLarge(request)
        && !(answer.getBody() instanceof DeferredBody)) {
      Transfer.of(request).answerEarly();
    }
    super.afterProcess(response, exchange);
  }
}
