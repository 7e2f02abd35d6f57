package org.hashdrop.settings;

import org.apache.camel.CamelContext;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.Internal;

/**
 * Where the user's own routes are: the service's context, or that of the application that has the
 * library.
 */
@Internal
public record UserCamel(CamelContext context, ProducerTemplate producer) {
  /** The event that says that those routes are running. */
  public record RoutesLoaded() {}

  public boolean hasRouteFrom(String directUri) {
    String wanted = context.getEndpoint(directUri).getEndpointBaseUri();
    return context.getRoutes().stream()
        .anyMatch(route -> route.getEndpoint().getEndpointBaseUri().equals(wanted));
  }
}
