package org.hashdrop.download;

import static java.util.Objects.requireNonNullElse;

import java.io.InputStream;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.support.SynchronizationAdapter;
import org.apache.camel.util.IOHelper;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Receipt;
import org.hashdrop.store.Contents.Content;
import org.springframework.stereotype.Component;

/**
 * The step behind {@code direct:read}: turns a receipt, key, URL or name into a verified stream.
 */
@Component("openContent")
final class OpenContent implements Processor {
  private static final String BY_NAME = "/files/";

  private final ContentReader reader;

  OpenContent(ContentReader reader) {
    this.reader = reader;
  }

  @Override
  public void process(Exchange exchange) {
    Message message = exchange.getMessage();
    Content content =
        find(
            message.getBody() instanceof Receipt receipt
                ? receipt.key()
                : requireNonNullElse(message.getBody(String.class), ""));
    InputStream bytes =
        RereadableContent.bodyIn(
            exchange.getContext(), () -> reader.open(content, 0, content.size()), content.size());
    closeWith(exchange, bytes);
    message.setBody(bytes);
    message.setHeader(Exchange.CONTENT_TYPE, content.contentType());
    message.setHeader(Exchange.FILE_LENGTH, content.size());
  }

  static void closeWith(Exchange exchange, InputStream bytes) {
    exchange
        .getExchangeExtension()
        .addOnCompletion(
            new SynchronizationAdapter() {
              @Override
              public void onDone(Exchange done) {
                // A stream that is the reply belongs to the caller, who has yet to read it.
                boolean isReply =
                    done.getPattern().isOutCapable()
                        && !done.isFailed()
                        && bytes.equals(done.getMessage().getBody());
                if (!isReply) {
                  IOHelper.close(bytes);
                }
              }
            });
  }

  private Content find(String address) {
    return address.startsWith(BY_NAME)
        ? reader.byName(new FileName(address.substring(BY_NAME.length())))
        : reader.byKey(address.replaceFirst("^/uploads/", ""));
  }
}
