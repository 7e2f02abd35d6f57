package org.hashdrop.events;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.camel.Endpoint;
import org.apache.camel.Message;
import org.apache.camel.component.kafka.KafkaConfiguration;
import org.apache.camel.component.kafka.KafkaConstants;
import org.apache.camel.component.kafka.KafkaEndpoint;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.errors.RetriableException;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;

/**
 * The Kafka-specific parts of delivery. They are in a separate class so that Kafka's classes load
 * only when used.
 */
final class KafkaDelivery {
  private KafkaDelivery() {}

  static void prepare(Endpoint endpoint, EventSettings settings) {
    KafkaConfiguration kafka = ((KafkaEndpoint) endpoint).getConfiguration();
    SetupException.require(
        kafka.getBrokers() != null,
        "UPLOAD_EVENTS_URI names no Kafka broker; write it as kafka:topic?brokers=host:9092.");
    SetupException.require(
        !"0".equals(kafka.getRequestRequiredAcks()),
        "UPLOAD_EVENTS_URI turns off Kafka's acknowledgements, which would lose events; leave out requestRequiredAcks.");
    String theirs = kafka.getInterceptorClasses();
    kafka.setInterceptorClasses(
        KafkaContentType.class.getName() + (theirs == null ? "" : "," + theirs));
    // The client would wait for minutes, but here the outbox does the retrying.
    int timeout = (int) settings.timeout().toMillis();
    if (!settings.uri().contains("maxBlockMs=")) {
      kafka.setMaxBlockMs(timeout);
    }
    if (!settings.uri().matches("(?s).*(TimeoutMs|lingerMs)=.*")) {
      kafka.setRequestTimeoutMs(timeout - kafka.getLingerMs());
      kafka.setDeliveryTimeoutMs(timeout);
    }
  }

  /**
   * Tests the connection with an admin client, since a producer's metadata request could create the
   * topic.
   */
  static void requireBroker(Endpoint endpoint, String setting) throws InterruptedException {
    KafkaConfiguration kafka = ((KafkaEndpoint) endpoint).getConfiguration();
    Properties login = kafka.createProducerProperties();
    login.put("bootstrap.servers", kafka.getBrokers());
    Admin admin = Admin.create(login);
    try {
      admin
          .describeCluster(new DescribeClusterOptions().timeoutMs(kafka.getMaxBlockMs()))
          .nodes()
          .get();
    } catch (ExecutionException e) {
      throw new SetupException(
          "No broker at "
              + kafka.getBrokers()
              + " responds ("
              + Reasons.of(e)
              + "); check "
              + setting
              + " and the network.",
          e);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  /** Sets the record's key, so that the events for one name stay in one partition. */
  static void address(Message message, Announcement event) {
    message.setHeader(KafkaConstants.KEY, requireNonNullElse(event.name(), event.subject()));
  }

  static boolean isOutage(Throwable cause) {
    return cause instanceof RetriableException;
  }
}
