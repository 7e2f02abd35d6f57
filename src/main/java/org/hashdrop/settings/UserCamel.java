package org.hashdrop.settings;

import org.apache.camel.CamelContext;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.Internal;

/**
 * The Camel context that runs the user's own routes: the service's context, or the host
 * application's when Hashdrop is used as a library.
 */
@Internal
public record UserCamel(CamelContext context, ProducerTemplate producer) {
  /** The Spring event that is published once the user's routes are running. */
  public record RoutesLoaded() {}

  public boolean hasRouteFrom(String directUri) {
    String wanted = context.getEndpoint(directUri).getEndpointBaseUri();
    return context.getRoutes().stream()
        .anyMatch(route -> route.getEndpoint().getEndpointBaseUri().equals(wanted));
  }
}
