package org.hashdrop.events;

import static java.util.Objects.requireNonNull;

import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.util.function.ThrowingBiConsumer;
import org.hashdrop.events.DeliveryAttempt.Outcome;
import org.hashdrop.events.ReceiverQueue.Delivery;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The steps and values that routes/events.yaml refers to. */
@Configuration(proxyBeanMethods = false)
class EventSteps {
  private static final String DELIVERY = "delivery";

  private static Processor step(ThrowingBiConsumer<Delivery, Message, Exception> action) {
    return exchange -> action.accept(deliveryOf(exchange), exchange.getMessage());
  }

  private static Delivery deliveryOf(Exchange exchange) {
    return requireNonNull(exchange.getProperty(DELIVERY, Delivery.class));
  }

  @Bean
  Boolean eventsEnabled(Subscriptions subscriptions) {
    return !subscriptions.all().isEmpty();
  }

  /** Each receiver has its own share of the threads, so one that hangs cannot block another. */
  @Bean
  Integer eventConcurrency(EventSettings settings, Subscriptions subscriptions) {
    return settings.concurrency() * subscriptions.all().size();
  }

  @Bean
  Processor scanOutbox(EventDispatcher dispatcher) {
    return exchange -> dispatcher.scan();
  }

  @Bean
  Processor dispatchDueEvents(EventDispatcher dispatcher) {
    return exchange -> dispatcher.dispatch();
  }

  /** Leaves the event as the body, or no body if another node has delivered it. */
  @Bean
  Processor readEvent() {
    return exchange -> {
      Message message = exchange.getMessage();
      Delivery delivery = message.getMandatoryBody(Delivery.class);
      exchange.setProperty(DELIVERY, delivery);
      message.setHeader(EventDispatcher.RECEIVER, delivery.queue().subscription.id());
      Announcement event = delivery.attempt().event();
      message.setBody(
          event != null
              ? event
              : delivery.queue().outbox.read(delivery.attempt().id()).orElse(null));
    };
  }

  @Bean
  Processor sendEvent() {
    return step(
        (delivery, message) -> delivery.queue().send(message.getMandatoryBody(Announcement.class)));
  }

  @Bean
  Processor removeEvent() {
    return step(
        (delivery, message) ->
            delivery.queue().remove(message.getMandatoryBody(Announcement.class)));
  }

  @Bean
  Processor settleEvent() {
    return step(
        (delivery, message) ->
            delivery
                .queue()
                .settle(
                    delivery.attempt(),
                    message.getBody() == null ? Outcome.GONE : Outcome.DELIVERED));
  }

  @Bean
  Processor postponeEvent() {
    return exchange ->
        deliveryOf(exchange)
            .queue()
            .postpone(
                deliveryOf(exchange).attempt(),
                exchange.getMessage().getBody() instanceof Announcement event ? event : null,
                requireNonNull(exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class)));
  }
}
