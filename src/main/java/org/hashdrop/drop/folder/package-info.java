/** What a watched folder can do, and the folder on this machine. */
@NullMarked
package org.hashdrop.drop.folder;

import org.jspecify.annotations.NullMarked;
