package org.hashdrop.component;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.function.Function;
import org.apache.camel.spi.TypeConverterLoader;
import org.apache.camel.spi.TypeConverterRegistry;
import org.apache.camel.support.SimpleTypeConverter;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Receipt;

/** Lets any endpoint send a receipt, as its JSON. Camel finds this through META-INF/services. */
@Internal
public final class ReceiptConverters implements TypeConverterLoader {
  @Override
  public void load(TypeConverterRegistry registry) {
    add(registry, String.class, Receipt::toString);
    add(registry, byte[].class, ReceiptConverters::bytes);
    add(registry, InputStream.class, receipt -> new ByteArrayInputStream(bytes(receipt)));
  }

  private static byte[] bytes(Receipt receipt) {
    return receipt.toString().getBytes(UTF_8);
  }

  private static <T> void add(
      TypeConverterRegistry registry, Class<T> type, Function<Receipt, T> convert) {
    registry.addTypeConverter(
        type,
        Receipt.class,
        new SimpleTypeConverter(
            false, (wanted, exchange, receipt) -> convert.apply((Receipt) receipt)));
  }
}
