package org.hashdrop.ingest;

import java.io.InputStream;
import java.util.function.Function;
import org.apache.camel.Exchange;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/**
 * An exchange property set by the code that received a message's body, which knows more about the
 * body than Camel does. It is ignored if a route has since replaced that body.
 *
 * @param trueType the real media type of the bytes, if it differs from Content-Type
 * @param open returns the file's bytes, or refuses a body that is not a complete file
 */
@Internal
public record ArrivedBody(
    @Nullable Object body, @Nullable String trueType, Function<Exchange, InputStream> open) {
  public static final String PROPERTY = "CamelHashdropArrivedBody";
}
