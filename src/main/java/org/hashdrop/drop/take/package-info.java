/** Takes a found file through the route, and out of its folder. */
@NullMarked
package org.hashdrop.drop.take;

import org.jspecify.annotations.NullMarked;
