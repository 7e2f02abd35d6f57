/** The one queue in which uploads, downloads and listings wait for their turn. */
@NullMarked
package org.hashdrop.queue;

import org.jspecify.annotations.NullMarked;
