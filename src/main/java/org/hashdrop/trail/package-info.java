/** The activity trail in the bucket: writing, searching, counting and removing its entries. */
@NullMarked
package org.hashdrop.trail;

import org.jspecify.annotations.NullMarked;
