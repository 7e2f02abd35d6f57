/** An S3 server inside the process, for running with no bucket. */
@NullMarked
package org.hashdrop.store.embedded;

import org.jspecify.annotations.NullMarked;
