/** The Camel component {@code hashdrop}, for other applications and for routes of the service. */
@NullMarked
package org.hashdrop.component;

import org.jspecify.annotations.NullMarked;
