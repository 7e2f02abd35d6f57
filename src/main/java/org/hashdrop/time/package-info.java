/** Backoff, periodic tasks and timestamps. */
@NullMarked
package org.hashdrop.time;

import org.jspecify.annotations.NullMarked;
