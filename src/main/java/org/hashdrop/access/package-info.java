/** Who is calling, and what they may do, whichever protocol they came by. */
@NullMarked
package org.hashdrop.access;

import org.jspecify.annotations.NullMarked;
