package org.hashdrop.custom;

import java.io.InputStream;
import java.util.stream.Stream;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.hashdrop.ingest.IngestHeaders;
import org.springframework.stereotype.Component;

/**
 * Sets the message body to a stream of the next file in a zip, or to null after the last file. The
 * first call reads the zip from the body.
 *
 * <p>This is a step for a loop, since a splitter moves on before an entry has been read. That is
 * why Camel's own zip splitter copies every entry to memory or disk.
 */
@Component("nextZipEntry")
final class NextZipEntry implements Processor {
  private static final String READER = "CamelHashdropZipReader";

  @Override
  public void process(Exchange exchange) throws Exception {
    Message message = exchange.getMessage();
    ZipReader zip =
        exchange.removeProperty(READER) instanceof ZipReader open
            ? open
            : new ZipReader(message.getMandatoryBody(InputStream.class));
    String path = zip.nextFile();
    if (path == null) {
      zip.close();
      message.setBody(null);
      return;
    }
    exchange.setProperty(READER, zip);
    // These headers described the zip or the previous entry.
    Stream.of(
            Exchange.FILE_LENGTH,
            Exchange.FILE_LAST_MODIFIED,
            Exchange.CONTENT_TYPE,
            IngestHeaders.SHA256,
            IngestHeaders.NAME)
        .forEach(message::removeHeader);
    message.setHeader(Exchange.FILE_NAME, path);
    message.setBody(zip.content());
  }
}
