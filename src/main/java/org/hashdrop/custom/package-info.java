/** Loads the user's own routes, and provides steps for them that Camel lacks. */
@NullMarked
package org.hashdrop.custom;

import org.jspecify.annotations.NullMarked;
