package org.hashdrop.ingest;

import java.io.InputStream;
import java.util.function.Supplier;
import org.hashdrop.content.Internal;

/**
 * An exchange property from whoever has received a message's body, and knows more of it than Camel
 * does. It counts only while that very body is what is to be stored.
 *
 * @param open gives the file's bytes, or refuses a body that is no whole file
 */
@Internal
public record ArrivedBody(Object body, Supplier<InputStream> open) {
  public static final String PROPERTY = "CamelHashdropArrivedBody";
}
