/** The state, writing and finishing of tus uploads, behind {@code TusUploads}. */
@NullMarked
package org.hashdrop.resumable.tus;

import org.jspecify.annotations.NullMarked;
