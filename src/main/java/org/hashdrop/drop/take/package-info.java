/** Sends a file that is ready through the route, and then removes it from its folder. */
@NullMarked
package org.hashdrop.drop.take;

import org.jspecify.annotations.NullMarked;
