/** Finds the files in a drop folder that are ready to be picked up. */
@NullMarked
package org.hashdrop.drop.find;

import org.jspecify.annotations.NullMarked;
