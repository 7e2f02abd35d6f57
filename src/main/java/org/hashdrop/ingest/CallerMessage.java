package org.hashdrop.ingest;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.camel.Exchange;
import org.apache.camel.InvalidPayloadException;
import org.apache.camel.Message;
import org.apache.camel.StreamCache;
import org.apache.camel.WrappedFile;
import org.apache.camel.util.IOHelper;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.jspecify.annotations.Nullable;

/**
 * The message that a route sent to {@code direct:ingest}. It is saved so that the route's headers,
 * and its body after a failure, can be restored.
 */
final class CallerMessage {
  private static final String PROPERTY = "CamelHashdropCallerMessage";
  private static final String SPENT_STREAM = "CamelHashdropSpentStream";

  private final @Nullable Object body;
  private final InputStream stream;

  /**
   * The ingest steps overwrite these headers, but an aws2-s3 consumer needs its own values back to
   * delete the object that it has read.
   */
  private final Map<String, Object> s3Headers = new HashMap<>();

  private CallerMessage(Exchange exchange) throws InvalidPayloadException {
    Message message = exchange.getMessage();
    body = message.getBody();
    if (exchange.getProperty(ArrivedBody.PROPERTY) instanceof ArrivedBody arrived
        && arrived.body() == body) {
      stream = arrived.open().apply(exchange);
      if (arrived.trueType() != null) {
        Upload.of(exchange).withType(arrived.trueType());
      }
    } else if (body instanceof WrappedFile<?> found && found.getFile() instanceof File file) {
      // Open the file directly, because Camel would re-encode it if its endpoint has a charset.
      stream =
          requireNonNull(
              exchange.getContext().getTypeConverter().convertTo(InputStream.class, file));
    } else {
      stream = message.getMandatoryBody(InputStream.class);
    }
    s3Headers.putAll(message.getHeaders());
    s3Headers.keySet().removeIf(name -> !name.startsWith("CamelAwsS3"));
  }

  /** Makes the body a stream. */
  static void open(Exchange exchange) throws InvalidPayloadException {
    Message message = exchange.getMessage();
    if (exchange.getProperty(SPENT_STREAM) instanceof InputStream spent
        && spent.equals(message.getBody())) {
      // On a retry by an error handler, the rest of the stream would be stored as a whole file.
      throw Problem.INCOMPLETE_BODY.because(
          "The stream has been read before. Nothing was stored; retry from the step that opens it.");
    }
    CallerMessage caller = new CallerMessage(exchange);
    exchange.setProperty(PROPERTY, caller);
    message.setBody(caller.stream);
  }

  /** Closes the stream, and leaves either the receipt or, after a failure, the original body. */
  static void close(Exchange exchange) {
    if (!(exchange.removeProperty(PROPERTY) instanceof CallerMessage caller)) {
      return;
    }
    if (!(caller.body instanceof StreamCache)) {
      IOHelper.close(caller.stream);
      exchange.setProperty(SPENT_STREAM, caller.stream);
    }
    Message message = exchange.getMessage();
    message.getHeaders().putAll(caller.s3Headers);
    if (message.getBody() instanceof Receipt) {
      // These headers described the file, and would be wrong for the receipt.
      Stream.of(
              Exchange.CONTENT_TYPE,
              Exchange.CONTENT_LENGTH,
              Exchange.FILE_LENGTH,
              IngestHeaders.SHA256)
          .forEach(message::removeHeader);
    } else {
      message.setBody(caller.body);
    }
  }
}
