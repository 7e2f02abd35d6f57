/** The HTTP plumbing under the S3 client: connections, signing, keys and retries. */
@NullMarked
package org.hashdrop.store.client;

import org.jspecify.annotations.NullMarked;
