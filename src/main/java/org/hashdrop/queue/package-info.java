/** The one queue in which uploads, downloads and listings wait for a transfer slot. */
@NullMarked
package org.hashdrop.queue;

import org.jspecify.annotations.NullMarked;
