/** The empty objects that say who needs each content key, and who may be deleting it. */
@NullMarked
package org.hashdrop.holds;

import org.jspecify.annotations.NullMarked;
