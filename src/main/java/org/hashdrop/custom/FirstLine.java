package org.hashdrop.custom;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.camel.Exchange;
import org.apache.camel.InvalidPayloadException;
import org.apache.camel.Processor;
import org.hashdrop.content.Sizes;
import org.hashdrop.io.TextFiles;
import org.springframework.stereotype.Component;

/** The step {@code firstLine}: replaces a stream by its first line, without reading the rest. */
@Component("firstLine")
final class FirstLine implements Processor {
  private static final int MOST = 64 * Sizes.KIB;

  @Override
  public void process(Exchange exchange) throws InvalidPayloadException, IOException {
    byte[] first = exchange.getMessage().getMandatoryBody(InputStream.class).readNBytes(MOST);
    int end = first.length;
    // Detect the encoding from the first line only. A later line may be in another encoding, or be
    // cut off in the middle of a character.
    if (!TextFiles.isUtf16(first)) {
      end =
          IntStream.range(0, end)
              .filter(at -> first[at] == '\n' || first[at] == '\r')
              .findFirst()
              .orElse(end);
    }
    exchange
        .getMessage()
        .setBody(TextFiles.decode(Arrays.copyOf(first, end)).lines().findFirst().orElse(""));
  }
}
