/** Finds the files in a folder that are ready to be taken. */
@NullMarked
package org.hashdrop.drop.find;

import org.jspecify.annotations.NullMarked;
