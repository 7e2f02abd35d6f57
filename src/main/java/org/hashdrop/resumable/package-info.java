/** Uploads that span requests and nodes. All of their state is in the bucket. */
@NullMarked
package org.hashdrop.resumable;

import org.jspecify.annotations.NullMarked;
