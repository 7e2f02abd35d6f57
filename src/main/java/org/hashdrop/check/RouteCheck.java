package org.hashdrop.check;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Ascii;
import java.io.IOException;
import java.io.InputStream;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.support.DefaultExchange;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.SetupException;
import org.hashdrop.download.RereadableContent;
import org.hashdrop.settings.UserCamel;
import org.jspecify.annotations.Nullable;

/**
 * Asks a route of the user's, in an exchange of its own, so that the route cannot alter the upload.
 */
@Internal
public final class RouteCheck {
  /** The header that the route sets to its reason. */
  private static final String REJECT = "CamelHashdropReject";

  private static final String CHECKING = "CamelHashdropChecking";
  private static final int MOST_REASON = 500;

  private final UserCamel camel;

  RouteCheck(UserCamel camel) {
    this.camel = camel;
  }

  /** What a check route stored would come back to it, without end. */
  public static void requireOutsideCheck(Exchange exchange) {
    if (exchange.getProperty(CHECKING) != null) {
      throw new IllegalStateException("a check route cannot store files; do that from an event");
    }
  }

  /** {@code hashdrop:reject}, for a part of a split, whose headers Camel drops. */
  public static void reject(Exchange exchange) {
    if (!(exchange.getProperty(CHECKING) instanceof Outcome outcome)) {
      throw new IllegalStateException(
          "hashdrop:reject works only within the route of upload.check.uri");
    }
    outcome.reason = requireNonNullElse(exchange.getMessage().getHeader(REJECT), "");
  }

  void requireRoute(String uri, String variable) {
    SetupException.require(
        uri.isEmpty() || camel.hasRouteFrom(uri),
        variable
            + " names a direct: endpoint that no route reads from; put that route in UPLOAD_ROUTES_DIR.");
  }

  void require(Candidate file, String uri) {
    Exchange exchange = new DefaultExchange(camel.context());
    Outcome outcome = new Outcome();
    exchange.setProperty(CHECKING, outcome);
    describe(file, exchange.getMessage());
    long size = file.receipt().size();
    try (InputStream bytes =
        RereadableContent.bodyIn(
            camel.context(), () -> new WatchedStream(file.open(size), outcome), size)) {
      exchange.getMessage().setBody(bytes);
      camel.producer().send(uri, exchange);
      // Whatever the route made of bytes that broke off, it has not seen the file.
      Exception broken = outcome.readFailure;
      if (broken != null) {
        throw unavailable(uri, broken);
      }
    } catch (IOException e) {
      throw unavailable(uri, e);
    }
    Object reason =
        outcome.reason != null ? outcome.reason : exchange.getMessage().getHeader(REJECT);
    if (reason != null) {
      String text =
          Ascii.truncate(reason.toString(), MOST_REASON, "...")
              .replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ")
              .strip();
      throw Problem.REJECTED.because(text.isEmpty() ? "A check has rejected the file." : text);
    }
    requireFinished(exchange, uri);
  }

  private static void describe(Candidate file, Message message) {
    Receipt receipt = file.receipt();
    message.setHeader("CamelHashdropSha256", receipt.sha256());
    message.setHeader(Exchange.FILE_LENGTH, receipt.size());
    message.setHeader(Exchange.FILE_NAME, receipt.filename());
    message.setHeader(Exchange.CONTENT_TYPE, receipt.contentType());
    message.setHeader("CamelHashdropName", receipt.name());
    message.setHeader("CamelHashdropSource", file.source());
    message.setHeader("CamelHashdropInbox", receipt.inbox());
    message.setHeader("CamelHashdropCaller", receipt.by());
  }

  /** An error handler that swallows a failure must not let the file pass. */
  private static void requireFinished(Exchange exchange, String uri) {
    if (exchange.getException() != null) {
      throw unavailable(uri, exchange.getException());
    }
    if (exchange.isRollbackOnly()
        || exchange.isRollbackOnlyLast()
        || exchange.getExchangeExtension().isErrorHandlerHandledSet()) {
      throw unavailable(
          uri,
          requireNonNullElse(
              exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class),
              new IllegalStateException("it rolled back")));
    }
  }

  private static ProblemException unavailable(String uri, Throwable failure) {
    return Problem.CHECK_UNAVAILABLE
        .because("A check has failed to run, so the file was not stored. Try again.")
        .diagnosed(uri + ": " + Reasons.of(failure));
  }

  /** Shared with every copy of the exchange. */
  private static final class Outcome {
    volatile @Nullable Object reason;
    volatile @Nullable Exception readFailure;
  }

  private static final class WatchedStream extends BulkInputStream {
    private final InputStream source;
    private final Outcome outcome;

    WatchedStream(InputStream source, Outcome outcome) {
      this.outcome = outcome;
      this.source = source;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
      try {
        return source.read(into, offset, length);
      } catch (IOException | RuntimeException e) {
        outcome.readFailure = e;
        throw e;
      }
    }

    @Override
    public void close() throws IOException {
      source.close();
    }
  }
}
