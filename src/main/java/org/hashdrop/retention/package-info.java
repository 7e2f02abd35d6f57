/** Ends files whose time is up, erases names, and deletes the content that nothing needs. */
@NullMarked
package org.hashdrop.retention;

import org.jspecify.annotations.NullMarked;
