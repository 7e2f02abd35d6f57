/** The HTTP routes. */
@NullMarked
package org.hashdrop.http;

import org.jspecify.annotations.NullMarked;
