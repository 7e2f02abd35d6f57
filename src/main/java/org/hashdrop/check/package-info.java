/**
 * Checks a received file before it is committed, with a virus scanner, a type check and a user's
 * route.
 */
@NullMarked
package org.hashdrop.check;

import org.jspecify.annotations.NullMarked;
