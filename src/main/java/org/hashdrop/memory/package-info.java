/** The memory budget that all transfer buffers share, and paging to the bucket. */
@NullMarked
package org.hashdrop.memory;

import org.jspecify.annotations.NullMarked;
