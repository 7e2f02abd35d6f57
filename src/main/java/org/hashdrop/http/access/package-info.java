/** Who may do what. */
@NullMarked
package org.hashdrop.http.access;

import org.jspecify.annotations.NullMarked;
