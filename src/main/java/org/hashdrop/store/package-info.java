/**
 * The bucket, and all code that uses the S3 API. AWS SDK types stay within this package and its
 * subpackages.
 */
@NullMarked
package org.hashdrop.store;

import org.jspecify.annotations.NullMarked;
