/** The bucket, and everything that speaks S3. AWS SDK types go no further. */
@NullMarked
package org.hashdrop.store;

import org.jspecify.annotations.NullMarked;
