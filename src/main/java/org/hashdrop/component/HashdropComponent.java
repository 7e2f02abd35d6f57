package org.hashdrop.component;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.apache.camel.Endpoint;
import org.apache.camel.Processor;
import org.apache.camel.support.DefaultComponent;
import org.hashdrop.ingest.Intake;
import org.jspecify.annotations.Nullable;

/** Creates each {@link HashdropEndpoint}. Camel finds it by the scheme {@code hashdrop}. */
public final class HashdropComponent extends DefaultComponent {
  private volatile @Nullable EnclosedService enclosed;

  @Override
  protected Endpoint createEndpoint(String uri, String operation, Map<String, Object> parameters) {
    return new HashdropEndpoint(uri, this, operation);
  }

  /** False before the start, and while the store is unavailable. */
  boolean hasStore() {
    EnclosedService service = enclosed;
    return service != null && service.hasStore();
  }

  Processor step(String name) {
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
