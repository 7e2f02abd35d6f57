/** The HTTP layer under the S3 client: connections, signing, credentials and retries. */
@NullMarked
package org.hashdrop.store.client;

import org.jspecify.annotations.NullMarked;
