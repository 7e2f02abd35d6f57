package org.hashdrop.events;

import com.google.common.base.Throwables;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import org.apache.camel.CamelContext;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.NoSuchEndpointException;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.component.direct.DirectEndpoint;
import org.apache.camel.support.service.ServiceHelper;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.settings.UserCamel;

/**
 * Sends each event to a Camel endpoint in a separate exchange, so that a user's route cannot cause
 * the remaining steps of deliver-event to be skipped.
 */
final class EndpointReceiver implements Receiver {
  private final Endpoint endpoint;
  private final ProducerTemplate producer;
  private final boolean kafka;

  /** Call this once the user's routes are loaded. It makes no connection. */
  EndpointReceiver(EventSettings settings, UserCamel camel) {
    SetupException.require(
        settings.secret().isEmpty(),
        "UPLOAD_EVENTS_SECRET signs webhooks only; unset it, or give UPLOAD_EVENTS_URI an http or https URL.");
    // Each receiver needs its own template, since a template caches producers by URI.
    this.producer = camel.context().createProducerTemplate();
    this.kafka = settings.uri().startsWith("kafka:");
    this.endpoint = resolve(camel.context(), settings.uri(), kafka);
    if (kafka) {
      KafkaDelivery.prepare(endpoint, settings);
    }
    SetupException.require(
        !(endpoint instanceof DirectEndpoint) || camel.hasRouteFrom(settings.uri()),
        "UPLOAD_EVENTS_URI names a direct: endpoint that no route reads from; put that route in UPLOAD_ROUTES_DIR.");
  }

  /**
   * Resolves the URI. Routes with the same URI share an endpoint, so pass {@code own} to get a
   * private one that can be configured safely.
   */
  private static Endpoint resolve(CamelContext camel, String uri, boolean own) {
    SetupException.require(
        uri.matches("(?s)[A-Za-z][\\w+.-]*:.+"),
        "UPLOAD_EVENTS_URI must start with a scheme, as in https://host/path or kafka:topic?brokers=host:9092.");
    try {
      return own
          ? camel.getCamelContextExtension().getPrototypeEndpoint(uri)
          : camel.getEndpoint(uri);
    } catch (NoSuchEndpointException e) {
      throw new SetupException(
          "UPLOAD_EVENTS_URI needs the Camel component \"%s\", which is not installed; see docs/reference/pipelines.md."
              .formatted(uri.substring(0, uri.indexOf(':'))));
    } catch (RuntimeException e) {
      throw new SetupException("UPLOAD_EVENTS_URI cannot be used: " + Reasons.of(e) + ".");
    }
  }

  @Override
  public void send(Announcement event) throws NotAccepted {
    Exchange exchange = endpoint.createExchange();
    exchange.setProperty("event", event);
    Message message = exchange.getMessage();
    message.setBody(event.toString());
    message.setHeader(Exchange.CONTENT_TYPE, Event.MEDIA_TYPE);
    message.setHeader(Exchange.FILE_NAME, event.id() + ".json");
    if (kafka) {
      KafkaDelivery.address(message, event);
    }
    try {
      producer.send(endpoint, exchange);
    } catch (RuntimeException cannotStart) {
      throw new NotAccepted(Reasons.of(cannotStart), true);
    }
    Exception failure = exchange.getException();
    if (failure != null) {
      throw new NotAccepted(Reasons.of(failure), isOutage(failure));
    }
    if (exchange.isRollbackOnly()) {
      throw new NotAccepted("the route rolled back", false);
    }
  }

  private boolean isOutage(Throwable failure) {
    return Throwables.getCausalChain(failure).stream()
        .anyMatch(
            cause ->
                cause instanceof SocketException
                    || cause instanceof SocketTimeoutException
                    || cause instanceof UnknownHostException
                    || (kafka && KafkaDelivery.isOutage(cause)));
  }

  @Override
  public void check(SetupCheck.Report report, String setting) {
    if (kafka) {
      report.attempt("Kafka: connect", () -> KafkaDelivery.requireBroker(endpoint, setting));
    } else if (endpoint instanceof DirectEndpoint) {
      report.attempt(
          "event route " + endpoint.getEndpointBaseUri(),
          () -> ServiceHelper.startService(endpoint));
    } else {
      report.skip("event receiver", "only an event would show whether it works");
    }
  }

  @Override
  public void close() {
    producer.stop();
  }
}
