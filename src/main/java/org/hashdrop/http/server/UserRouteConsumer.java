package org.hashdrop.http.server;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.component.platform.http.PlatformHttpEndpoint;
import org.apache.camel.component.platform.http.springboot.PlatformHttpMessage;
import org.apache.camel.component.platform.http.springboot.SpringBootPlatformHttpConsumer;
import org.apache.tomcat.util.http.InvalidParameterException;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.ingest.ArrivedBody;
import org.hashdrop.store.ContentTypes;
import org.jspecify.annotations.Nullable;

/**
 * Serves a user's {@code platform-http} route with Camel's own binding, except that a large body is
 * left unread, and that our receipts and errors are answered as on our own routes.
 */
final class UserRouteConsumer extends SpringBootPlatformHttpConsumer {
  private static final String REQUEST = "CamelHashdropRequest";
  private static final String FORM_ENCODED = "application/x-www-form-urlencoded";

  private final Transfers transfers;

  UserRouteConsumer(PlatformHttpEndpoint endpoint, Processor route, Transfers transfers) {
    super(endpoint, exchange -> route.process(withBody(exchange)), Runnable::run);
    this.transfers = transfers;
  }

  /** Returns null, which tells Spring that the request has been answered. */
  @Override
  public @Nullable CompletableFuture<Void> service(
      HttpServletRequest request, HttpServletResponse response) {
    Transfer transfer = Transfer.of(request);
    try {
      if (isLarge(request)) {
        transfers.queue().enter(transfer, TransferQueue.Kind.LONG);
        try {
          handleService(new WithBody(request, InputStream.nullInputStream()), response);
        } finally {
          transfers.queue().leave(transfer);
        }
      } else if (hasBareBody(request)) {
        handleService(new WithBody(request, InputStream.nullInputStream()), response);
      } else {
        // The binding reads a form whole, so it gets a stream with a bound.
        DeferredBody.requireFits(transfer.declaredLength());
        handleService(
            new WithBody(request, new DeferredBody(transfer.input(), transfer.declaredLength())),
            response);
      }
    } catch (Exception e) {
      request.setAttribute(ProblemValve.ERROR, ProblemException.from(explained(e)));
    }
    return null;
  }

  private static Exception explained(Exception failure) {
    return failure instanceof InvalidParameterException form
        ? (form.getErrorCode() == 413 ? Problem.TOO_LARGE : Problem.BAD_FORM)
            .because(
                "The form cannot be read. To send a file, use PUT (curl -T file), or give its own Content-Type.",
                form)
        : failure;
  }

  private static boolean isLarge(HttpServletRequest request) {
    long length = Transfer.of(request).declaredLength();
    return hasBareBody(request) && (length == Sizes.UNKNOWN || length > Transfer.BRIEF_BYTES);
  }

  private static boolean hasBareBody(HttpServletRequest request) {
    return Transfer.of(request).declaredLength() != 0 && !typeOf(request).equals(FORM_ENCODED);
  }

  private static String typeOf(HttpServletRequest request) {
    return ContentTypes.essence(requireNonNullElse(request.getContentType(), ""));
  }

  private static Exchange withBody(Exchange exchange) throws IOException {
    HttpServletRequest request = ((PlatformHttpMessage) exchange.getIn()).getRequest();
    exchange.setProperty(REQUEST, request);
    if (hasBareBody(request)) {
      // Our own stream knows a body that was cut off from one that has ended.
      Transfer transfer = Transfer.of(request);
      exchange
          .getIn()
          .setBody(
              isLarge(request)
                  ? new DeferredBody(transfer.input(), transfer.declaredLength())
                  : transfer.input().readAllBytes());
    }
    Object given = exchange.getIn().getBody();
    // Camel gives an empty file no body.
    Object body = given == null && request.getMethod().matches("PUT|POST") ? new byte[0] : given;
    if (body != null) {
      exchange.setProperty(
          ArrivedBody.PROPERTY,
          new ArrivedBody(
              body,
              Codings.typeOfCoding(request::getHeader),
              storing -> asFile(request, body, storing, storing != exchange)));
    }
    return exchange;
  }

  private static InputStream asFile(
      HttpServletRequest request, Object body, Exchange exchange, boolean isCopy) {
    if (body instanceof Map<?, ?> || typeOf(request).equals("multipart/form-data")) {
      throw Problem.AMBIGUOUS_BODY.because(
          "This route stores a bare file, and the body is a form. Use PUT (curl -T file), or give the file's own Content-Type.");
    }
    long length = Transfer.of(request).declaredLength();
    Codings.refuseEnvelopes(request::getHeader);
    UnknownPieces.refuse(
        Call.headersOf(request),
        new ChunkFields(UrlText.query(request.getQueryString())),
        Math.max(0, length));
    InputStream file =
        body instanceof DeferredBody unread
            ? (isCopy ? unread.hold() : unread.take())
            : requireNonNull(exchange.getMessage().getBody(InputStream.class));
    return DeclaredChecksums.of(request::getHeader).verifying(file);
  }

  @Override
  protected void afterProcess(HttpServletResponse response, Exchange exchange) throws Exception {
    HttpServletRequest request = exchange.getProperty(REQUEST, HttpServletRequest.class);
    ProblemException ours = exchange.getException(ProblemException.class);
    if (request != null && ours != null) {
      request.setAttribute(ProblemValve.ERROR, ours);
      doneUoW(exchange);
      releaseExchange(exchange, false);
      return;
    }
    Message answer = exchange.getMessage();
    if (answer.getBody() instanceof Receipt) {
      // Camel sends the request's headers back, and these were the file's.
      Stream.of(exchange.getIn(), answer)
          .forEach(
              message ->
                  message.removeHeaders("(?i)content-(encoding|range|md5|disposition)|.*digest"));
      answer.getHeaders().putIfAbsent(Exchange.CONTENT_TYPE, "application/json");
    }
    if (request != null && isLarge(request) && !(answer.getBody() instanceof DeferredBody)) {
      Transfer.of(request).answerEarly();
    }
    super.afterProcess(response, exchange);
  }

  /** What the binding is shown in place of the request, whose own body we read. */
  private static final class WithBody extends HttpServletRequestWrapper {
    private final InputStream body;

    WithBody(HttpServletRequest request, InputStream body) {
      super(request);
      this.body = body;
    }

    @Override
    public ServletInputStream getInputStream() {
      return new ServletInputStream() {
        @Override
        public int read() throws IOException {
          return body.read();
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
          return body.read(into, offset, length);
        }

        @Override
        public boolean isFinished() {
          return false;
        }

        @Override
        public boolean isReady() {
          return true;
        }

        @Override
        public void setReadListener(ReadListener listener) {
          throw new IllegalStateException("the request is not asynchronous");
        }
      };
    }
  }
}
