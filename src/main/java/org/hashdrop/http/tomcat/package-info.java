/**
 * All that depends on Tomcat's own classes. The rest reaches it through {@code ServletContainer}
 * and {@code ClientChannel}.
 */
@NullMarked
package org.hashdrop.http.tomcat;

import org.jspecify.annotations.NullMarked;
