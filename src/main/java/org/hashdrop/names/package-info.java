/** Finding content by name, with every version kept. */
@NullMarked
package org.hashdrop.names;

import org.jspecify.annotations.NullMarked;
