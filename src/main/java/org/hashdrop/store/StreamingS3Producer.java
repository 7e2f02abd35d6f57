package org.hashdrop.store;

import java.io.InputStream;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.camel.Exchange;
import org.apache.camel.component.aws2.s3.AWS2S3Constants;
import org.apache.camel.component.aws2.s3.AWS2S3Endpoint;
import org.apache.camel.component.aws2.s3.AWS2S3Operations;
import org.apache.camel.component.aws2.s3.AWS2S3Producer;
import org.apache.camel.support.ExchangeHelper;
import org.hashdrop.memory.PartBuffer;

/**
 * Replaces the stock producer, which reads a stream of unknown length into memory, sends parts one
 * at a time and cannot copy above 5 GiB. Only the endpoint chooses the operation, never a header.
 */
final class StreamingS3Producer extends AWS2S3Producer {
  private final Bucket bucket;
  private final StreamWriter writer;
  private final Copier copier;

  StreamingS3Producer(AWS2S3Endpoint endpoint, Bucket bucket, StreamWriter writer, Copier copier) {
    super(endpoint);
    this.bucket = bucket;
    this.writer = writer;
    this.copier = copier;
  }

  @Override
  public void process(Exchange exchange) throws Exception {
    AWS2S3Operations operation = getConfiguration().getOperation();
    if (operation == AWS2S3Operations.copyObject) {
      copier.copy(
          key(exchange),
          text(exchange, AWS2S3Constants.DESTINATION_KEY),
          length(exchange),
          label(exchange));
    } else if (operation == AWS2S3Operations.deleteObject) {
      bucket.delete(key(exchange));
    } else if (operation != null) {
      throw new IllegalArgumentException("aws2-s3:_store has no operation " + operation);
    } else if (getConfiguration().isMultiPartUpload()) {
      processMultiPart(exchange);
    } else {
      processSingleOp(exchange);
    }
  }

  /** Reads a stream from the body, and replaces the body with a {@link Received}. */
  @Override
  public void processMultiPart(Exchange exchange) throws Exception {
    InputStream source = exchange.getMessage().getMandatoryBody(InputStream.class);
    BooleanSupplier stillWanted =
        exchange.removeProperty(StreamWriter.STILL_WANTED) instanceof BooleanSupplier given
            ? given
            : () -> true;
    exchange
        .getMessage()
        .setBody(
            writer.write(source, key(exchange), label(exchange), length(exchange), stillWanted));
  }

  /** Stores the buffer of a file that fits in one S3 part. */
  @Override
  public void processSingleOp(Exchange exchange) throws Exception {
    bucket.put(
        key(exchange), exchange.getMessage().getMandatoryBody(PartBuffer.class), label(exchange));
  }

  private static String key(Exchange exchange) throws Exception {
    return text(exchange, AWS2S3Constants.KEY);
  }

  private static ObjectLabel label(Exchange exchange) throws Exception {
    return ObjectLabel.of(
        text(exchange, AWS2S3Constants.CONTENT_TYPE),
        exchange.getMessage().getHeader(AWS2S3Constants.METADATA, Map.class));
  }

  private static long length(Exchange exchange) throws Exception {
    return ExchangeHelper.getMandatoryHeader(exchange, AWS2S3Constants.CONTENT_LENGTH, Long.class);
  }

  private static String text(Exchange exchange, String header) throws Exception {
    return ExchangeHelper.getMandatoryHeader(exchange, header, String.class);
  }
}
