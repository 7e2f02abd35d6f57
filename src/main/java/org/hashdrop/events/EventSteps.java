package org.hashdrop.events;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.Supplier;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.events.DeliveryAttempt.Outcome;
import org.hashdrop.net.Outbound;
import org.hashdrop.settings.UserCamel;
import org.hashdrop.store.Bucket;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** What routes/events.yaml names. */
@Configuration(proxyBeanMethods = false)
class EventSteps {
  @Bean
  Boolean eventsEnabled(EventSettings settings) {
    return settings.isEnabled();
  }

  /** True if an event URI is set. */
  static final class Enabled implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return !context.getEnvironment().getProperty("upload.events.uri", "").isBlank();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @Conditional(Enabled.class)
  static class Delivery {
    private static final String ATTEMPT = "attempt";

    private static DeliveryAttempt attempt(Exchange exchange) {
      return requireNonNull(exchange.getProperty(ATTEMPT, DeliveryAttempt.class));
    }

    @Bean
    Outbox outbox(Bucket bucket, MeterRegistry meters) {
      Outbox outbox = new Outbox(bucket);
      Gauge.builder("hashdrop.outbox.depth", outbox, Outbox::depth)
          .description("Events not yet delivered")
          .register(meters);
      return outbox;
    }

    @Bean
    EventDispatcher dispatcher(
        EventSettings settings,
        Outbox outbox,
        UserCamel camel,
        Outbound outbound,
        ProducerTemplate routes,
        @Value("${hashdrop.serving}") boolean serving) {
      Supplier<Receiver> receivers =
          () ->
              WebhookUrl.isMeantBy(settings.uri())
                  ? new Webhook(settings, outbound)
                  : new EndpointReceiver(settings, camel);
      return new EventDispatcher(settings, outbox, receivers, routes, serving);
    }

    @Bean
    Integer eventConcurrency(EventSettings settings) {
      return settings.concurrency();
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
    Processor readEvent(Outbox outbox) {
      return exchange -> {
        DeliveryAttempt attempt = exchange.getMessage().getMandatoryBody(DeliveryAttempt.class);
        exchange.setProperty(ATTEMPT, attempt);
        Event event = attempt.event();
        exchange
            .getMessage()
            .setBody(event != null ? event : outbox.read(attempt.id()).orElse(null));
      };
    }

    @Bean
    Processor sendEvent(EventDispatcher dispatcher) {
      return exchange -> dispatcher.send(exchange.getMessage().getMandatoryBody(Event.class));
    }

    @Bean
    Processor removeEvent(Outbox outbox) {
      return exchange -> outbox.remove(attempt(exchange).id());
    }

    @Bean
    Processor settleEvent(EventDispatcher dispatcher) {
      return exchange ->
          dispatcher.settle(
              attempt(exchange),
              exchange.getMessage().getBody() == null ? Outcome.GONE : Outcome.DELIVERED);
    }

    @Bean
    Processor postponeEvent(EventDispatcher dispatcher) {
      return exchange ->
          dispatcher.postpone(
              attempt(exchange),
              requireNonNull(exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class)));
    }
  }
}
