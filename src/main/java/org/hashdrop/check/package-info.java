/**
 * Judges a received file before it is committed: by a virus scanner, by its real type, and by a
 * route.
 */
@NullMarked
package org.hashdrop.check;

import org.jspecify.annotations.NullMarked;
