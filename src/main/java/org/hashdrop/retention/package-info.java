/** Removes expired files, deletes names, and garbage collects the content that nothing needs. */
@NullMarked
package org.hashdrop.retention;

import org.jspecify.annotations.NullMarked;
