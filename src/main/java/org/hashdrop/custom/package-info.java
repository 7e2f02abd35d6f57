/** Loads the user's own routes, and gives them what Camel lacks. */
@NullMarked
package org.hashdrop.custom;

import org.jspecify.annotations.NullMarked;
