package org.hashdrop.component;

import org.apache.camel.Category;
import org.apache.camel.Consumer;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.spi.Metadata;
import org.apache.camel.spi.UriEndpoint;
import org.apache.camel.spi.UriPath;
import org.apache.camel.support.DefaultEndpoint;
import org.apache.camel.support.DefaultProducer;
import org.hashdrop.ingest.IngestHeaders;

/** Stores a file under its SHA-256, reads a stored file, or rejects the file being checked. */
@UriEndpoint(
    firstVersion = "0.1.0",
    scheme = "hashdrop",
    title = "Hashdrop",
    syntax = "hashdrop:operation",
    producerOnly = true,
    category = Category.FILE,
    headersClass = IngestHeaders.class)
public final class HashdropEndpoint extends DefaultEndpoint {
  @UriPath(enums = "store,read,reject")
  @Metadata(required = true)
  private final String operation;

  private final HashdropComponent component;
  private final String stepName;

  HashdropEndpoint(String uri, HashdropComponent component, String operation) {
    super(uri, component);
    this.component = component;
    this.operation = operation;
    this.stepName =
        switch (operation) {
          case "store" -> "storeMessage";
          case "read" -> "openContent";
          case "reject" -> "rejectFile";
          default ->
              throw new IllegalArgumentException(
                  "Use hashdrop:store, hashdrop:read or hashdrop:reject.");
        };
  }

  /** One of {@code store}, {@code read} and {@code reject}. */
  public String getOperation() {
    return operation;
  }

  @Override
  public Producer createProducer() {
    return new DefaultProducer(this) {
      @Override
      public void process(Exchange exchange) throws Exception {
        // Looked up for each message, since restarting the component replaces its beans.
        component.step(stepName).process(exchange);
      }
    };
  }

  @Override
  public Consumer createConsumer(Processor route) {
    throw new UnsupportedOperationException(
        "A route cannot start from "
            + getEndpointUri()
            + ". To act on stored files, set upload.events.uri to a direct: endpoint.");
  }
}
