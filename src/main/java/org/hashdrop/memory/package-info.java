/** The one budget for transfer buffers. */
@NullMarked
package org.hashdrop.memory;

import org.jspecify.annotations.NullMarked;
