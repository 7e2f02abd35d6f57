package org.hashdrop.ingest;

import java.io.InputStream;
import java.util.function.Function;
import org.apache.camel.Exchange;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/**
 * An exchange property from whoever has received a message's body, and knows more of it than Camel
 * does. It counts only while that very body is what is to be stored.
 *
 * @param trueType what the bytes are, if that is not what Content-Type says
 * @param open gives the file's bytes, or refuses a body that is no whole file
 */
@Internal
public record ArrivedBody(
    @Nullable Object body, @Nullable String trueType, Function<Exchange, InputStream> open) {
  public static final String PROPERTY = "CamelHashdropArrivedBody";
}
