package org.hashdrop.http.server;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.camel.Exchange;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.ingest.ArrivedBody;
import org.jspecify.annotations.Nullable;

/** Gives a user's route the request's body, and says how to store it as a file. */
final class UserRouteBody {
  private static final String FORM_ENCODED = "application/x-www-form-urlencoded";

  /** Camel converts a form to text, splits the text, and decodes each field. */
  private static final int FORM_WEIGHT = 4;

  /** As Tomcat's default. Each field becomes a header, which takes far more than its bytes. */
  private static final int MOST_FIELDS = 10_000;

  /** The request attribute with its {@link HeldBodies.Share}. */
  static final String SHARE = HeldBodies.Share.class.getName();

  private UserRouteBody() {}

  private static byte[] hold(HttpServletRequest request, int weight) throws IOException {
    Transfer transfer = Transfer.of(request);
    return ((HeldBodies.Share) request.getAttribute(SHARE))
        .read(transfer.input(), transfer.declaredLength(), weight);
  }

  private static byte[] holdForm(HttpServletRequest request) throws IOException {
    byte[] form = hold(request, FORM_WEIGHT);
    if (IntStream.range(0, form.length).filter(at -> form[at] == '&').count() >= MOST_FIELDS) {
      throw Problem.TOO_MANY_PARTS.because(
          "The form has more than "
              + MOST_FIELDS
              + " fields. To send a file, use PUT (curl -T file), or give its own Content-Type.");
    }
    return form;
  }

  static boolean isLarge(HttpServletRequest request) {
    long length = Transfer.of(request).declaredLength();
    return isBare(request) && (length == Sizes.UNKNOWN || length > Transfer.BRIEF_BYTES);
  }

  static boolean isBare(HttpServletRequest request) {
    return Transfer.of(request).declaredLength() != 0
        && !Call.mediaTypeOf(request).equals(FORM_ENCODED);
  }

  /**
   * Camel's binding reads a whole body into memory, so it gets only URL-encoded forms, with a size
   * limit.
   */
  static InputStream forBinding(HttpServletRequest request) {
    if (isBare(request)) {
      return InputStream.nullInputStream();
    }
    Transfer transfer = Transfer.of(request);
    HeldBodies.requireFits(transfer.declaredLength(), FORM_WEIGHT);
    return new DeferredBody(transfer.input(), transfer.declaredLength(), () -> holdForm(request));
  }

  static void attach(HttpServletRequest request, Exchange exchange) throws IOException {
    if (isBare(request)) {
      // Our own stream can distinguish a truncated body from a complete one.
      Transfer transfer = Transfer.of(request);
      exchange
          .getIn()
          .setBody(
              isLarge(request)
                  ? new DeferredBody(
                      transfer.input(), transfer.declaredLength(), () -> hold(request, 1))
                  : hold(request, 1));
    }
    Object body = exchange.getIn().getBody();
    // Camel gives an empty file no body.
    if (body != null || request.getMethod().matches("PUT|POST")) {
      exchange.setProperty(
          ArrivedBody.PROPERTY,
          new ArrivedBody(
              body,
              Codings.typeOfCoding(request::getHeader),
              storing -> asFile(request, body, storing, storing != exchange)));
    }
  }

  private static InputStream asFile(
      HttpServletRequest request, @Nullable Object body, Exchange exchange, boolean isCopy) {
    if (body instanceof Map<?, ?> || Call.mediaTypeOf(request).equals("multipart/form-data")) {
      throw Problem.AMBIGUOUS_BODY.because(
          "This route stores a raw file, and the body is a form. Use PUT (curl -T file), or give the file's own Content-Type.");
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
            : requireNonNullElse(
                exchange.getMessage().getBody(InputStream.class), InputStream.nullInputStream());
    return DeclaredChecksums.of(request::getHeader).verifying(file);
  }
}
