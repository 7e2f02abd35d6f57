/** Copies stored files elsewhere: from the embedded store to a bucket, or to a folder. */
@NullMarked
package org.hashdrop.backup;

import org.jspecify.annotations.NullMarked;
