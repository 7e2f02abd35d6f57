/** Keeps each inbox within its quota. */
@NullMarked
package org.hashdrop.quota;

import org.jspecify.annotations.NullMarked;
