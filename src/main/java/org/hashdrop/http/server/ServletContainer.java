package org.hashdrop.http.server;

import java.util.Optional;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;

/**
 * What is needed of the web server beyond the Servlet API. Each request has a {@link
 * ClientChannel}.
 */
@Internal
public interface ServletContainer {
  /** True if few of the connections that it accepts are left. */
  boolean areConnectionsScarce();

  /** Closes idle connections if connections are scarce. Call it four times a second. */
  void closeIdleConnections();

  /** What is wrong, if {@code failure} is the server's refusal to parse a form. */
  Optional<Problem> problemWithForm(Exception failure);
}
