package org.hashdrop.component;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.support.DefaultComponent;
import org.apache.camel.support.DefaultEndpoint;
import org.apache.camel.support.DefaultProducer;
import org.hashdrop.ingest.Intake;
import org.jspecify.annotations.Nullable;

/**
 * Offers {@code hashdrop:store}, {@code :read} and {@code :reject}. Camel finds it by that name.
 */
public final class HashdropComponent extends DefaultComponent {
  private static final Map<String, String> STEPS =
      Map.of("store", "storeMessage", "read", "openContent", "reject", "rejectFile");

  private volatile @Nullable EnclosedService enclosed;

  @Override
  protected Endpoint createEndpoint(String uri, String operation, Map<String, Object> parameters) {
    String step = STEPS.get(operation);
    if (step == null) {
      throw new IllegalArgumentException("Use hashdrop:store, hashdrop:read or hashdrop:reject.");
    }
    return new DefaultEndpoint(uri, this) {
      @Override
      public Producer createProducer() {
        return new DefaultProducer(this) {
          @Override
          public void process(Exchange exchange) throws Exception {
            step(step).process(exchange);
          }
        };
      }

      @Override
      public org.apache.camel.Consumer createConsumer(Processor route) {
        throw new UnsupportedOperationException(
            "No route can start from " + uri + "; set upload.events.uri to a direct: endpoint.");
      }
    };
  }

  /** False before the start, and while the store is unavailable. */
  boolean hasStore() {
    EnclosedService service = enclosed;
    return service != null && service.hasStore();
  }

  private Processor step(String name) {
    EnclosedService service = enclosed;
    return service != null
        ? service.step(name)
        : requireNonNull(
            getCamelContext().getRegistry().lookupByNameAndType(name, Processor.class));
  }

  @Override
  protected void doStart() throws Exception {
    super.doStart();
    // Within the service, its own beans do the work.
    if (getCamelContext().getRegistry().findByType(Intake.class).isEmpty()) {
      enclosed = new EnclosedService(getCamelContext());
    }
  }

  @Override
  protected void doStop() throws Exception {
    if (enclosed != null) {
      enclosed.close();
      enclosed = null;
    }
    super.doStop();
  }
}
