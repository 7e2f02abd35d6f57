/** Tomcat, and what every request passes through before and after its route. */
@NullMarked
package org.hashdrop.http.server;

import org.jspecify.annotations.NullMarked;
