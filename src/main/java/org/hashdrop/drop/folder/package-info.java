/** The operations on a drop folder, and their implementation for local folders. */
@NullMarked
package org.hashdrop.drop.folder;

import org.jspecify.annotations.NullMarked;
