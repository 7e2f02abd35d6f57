package org.hashdrop.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import org.apache.camel.Exchange;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Writes the content-type header in lower case, as CloudEvents readers expect. Camel would
 * capitalize it, and Kafka's header names are case-sensitive. Kafka creates this class by its name.
 */
public final class KafkaContentType implements ProducerInterceptor<Object, Object> {
  @Override
  public ProducerRecord<Object, Object> onSend(ProducerRecord<Object, Object> record) {
    record
        .headers()
        .remove(Exchange.CONTENT_TYPE)
        .add("content-type", Event.MEDIA_TYPE.getBytes(UTF_8));
    return record;
  }

  @Override
  public void configure(Map<String, ?> settings) {}

  @Override
  public void close() {}
}
