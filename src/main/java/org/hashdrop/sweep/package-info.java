/** The steps of routes/sweep.yaml. */
@NullMarked
package org.hashdrop.sweep;

import org.jspecify.annotations.NullMarked;
