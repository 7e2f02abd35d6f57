package org.hashdrop.check;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Ascii;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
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
import org.springframework.security.concurrent.DelegatingSecurityContextCallable;
import org.springframework.util.ClassUtils;

/**
 * Runs a user's check route. The route gets an exchange of its own, so that it cannot alter the
 * upload.
 */
@Internal
public final class RouteCheck {
  /** The header in which the route gives its reason for rejecting the file. */
  private static final String REJECT = "CamelHashdropReject";

  private static final String CHECKING = "CamelHashdropChecking";
  private static final int MOST_REASON = 500;

  /** An application that uses Hashdrop as a library may not have Spring Security. */
  private static final boolean HAS_CALLERS =
      ClassUtils.isPresent(
          "org.springframework.security.concurrent.DelegatingSecurityContextCallable",
          RouteCheck.class.getClassLoader());

  private final UserCamel camel;
  private final Turns turns = new Turns("a check route");
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setNameFormat("check-%d").setDaemon(true).build());

  RouteCheck(UserCamel camel) {
    this.camel = camel;
  }

  /**
   * Refuses to store from a check route: the new file would be checked by that route, endlessly.
   */
  public static void requireOutsideCheck(Exchange exchange) {
    if (exchange.getProperty(CHECKING) != null) {
      throw new IllegalStateException("a check route cannot store files; do that from an event");
    }
  }

  /**
   * Implements {@code hashdrop:reject}. A route needs it inside a split, where Camel discards the
   * headers that were set.
   */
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

  void require(Candidate file, CheckSettings settings) {
    String uri = settings.uri();
    Exchange exchange = new DefaultExchange(camel.context());
    Outcome outcome = new Outcome();
    exchange.setProperty(CHECKING, outcome);
    describe(file, exchange.getMessage());
    long size = file.receipt().size();
    try (InputStream bytes =
        RereadableContent.bodyIn(
            camel.context(), () -> new WatchedStream(file.open(size), outcome), size)) {
      exchange.getMessage().setBody(bytes);
      await(start(exchange, file, settings), outcome, settings);
      // If reading failed, the route has not seen the whole file, so its verdict does not count.
      Exception broken = outcome.readFailure;
      if (broken != null) {
        throw unavailable(uri, broken);
      }
    } catch (IOException e) {
      throw unavailable(uri, e);
    } finally {
      outcome.ended = true;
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

  /**
   * Runs the route on a thread of its own, since an interrupt does not end every wait. A route that
   * has timed out counts against the limit until it ends.
   */
  private Future<?> start(Exchange exchange, Candidate file, CheckSettings settings) {
    Callable<Exchange> send = () -> camel.producer().send(settings.uri(), exchange);
    FutureTask<?> route = new FutureTask<>(HAS_CALLERS ? WithCaller.wrap(send) : send);
    Runnable endTurn =
        turns.take(
            requireNonNullElse(file.receipt().inbox(), ""),
            settings.uriCalls(),
            settings.uriTimeout());
    threads.execute(
        () -> {
          route.run();
          endTurn.run();
        });
    return route;
  }

  private static void await(Future<?> route, Outcome outcome, CheckSettings settings) {
    long patience = settings.uriTimeout().toNanos();
    outcome.lastRead = System.nanoTime();
    try {
      for (long left = patience; left > 0; left = outcome.lastRead + patience - System.nanoTime()) {
        try {
          route.get(left, TimeUnit.NANOSECONDS);
          return;
        } catch (TimeoutException stillRunning) {
          // The timeout restarts whenever the route reads from the file.
        }
      }
      throw unavailable(
          settings.uri(),
          new TimeoutException(
              "the route neither finished nor read from the file for UPLOAD_CHECK_URI_TIMEOUT"));
    } catch (ExecutionException e) {
      throw unavailable(settings.uri(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Problem.NOT_READY.because("The service is stopping; try again.", e);
    } finally {
      route.cancel(true);
    }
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
              new IllegalStateException("the route rolled back")));
    }
  }

  private static ProblemException unavailable(String uri, Throwable failure) {
    return Problem.CHECK_UNAVAILABLE
        .because("A check has failed to run, so the file was not stored. Try again.")
        .diagnosed(uri + ": " + Reasons.of(failure));
  }

  /** Passes this thread's security context to the route's thread. */
  private static final class WithCaller {
    static <T> Callable<T> wrap(Callable<T> work) {
      return new DelegatingSecurityContextCallable<>(work);
    }
  }

  /** Shared with every copy of the exchange. */
  private static final class Outcome {
    volatile @Nullable Object reason;
    volatile @Nullable Exception readFailure;
    volatile long lastRead;
    volatile boolean ended;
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
      if (outcome.ended) {
        throw new IOException("the file was released when its check ended");
      }
      try {
        int count = source.read(into, offset, length);
        outcome.lastRead = System.nanoTime();
        return count;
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
